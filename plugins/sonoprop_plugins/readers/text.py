"""Delimited text."""

import csv
from pathlib import Path

from sonoprop.plugin import Hints, Reader, Sheet, hookimpl


class Text(Reader):
    """Columns of text."""

    name = "text"
    extensions = (".csv",)

    def read(self, path: Path, hints: Hints) -> list[Sheet]:
        return [Sheet(path.name, list(csv.reader(path.read_text("utf-8").splitlines())))]


@hookimpl
def register_readers() -> list[type[Reader]]:
    return [Text]
