"""Columns of text: delimited, or aligned with spaces."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import StringIO
from pathlib import Path

from sonoprop.plugin import Hints, Reader, Sheet, SonopropError, hookimpl

Splitter = Callable[[Iterable[str]], Iterator[list[str]]]

_LONGEST_HEADER = 8  # words
_WORD = re.compile(r'"[^"]*"|\S+')
_CELL = re.compile(r"\S+(?:\s\S+)*")
_HASH_BEFORE_HEADER = re.compile(r"^#(?=\s\s(?!.*\d[.,]\d))")
_STARTS_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class Text(Reader):
    """Text with commas, semicolons, tabs, bars or spaces between its columns."""

    name = "text"
    extensions = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".asc")

    def read(self, path: Path, hints: Hints) -> list[Sheet]:
        encoding, split, notes, ends_abruptly = _form(path, hints)
        rows = _rows(path, encoding, split)
        return [Sheet(path.name, rows, is_text=True, ends_abruptly=ends_abruptly, notes=notes)]


def _form(path: Path, hints: Hints) -> tuple[str, Splitter, list[str], bool]:
    """The encoding and the separator with which the most headers are understood."""
    raw = path.read_bytes()
    starts = hints.decodings(raw, path.name)
    first = next(iter(starts.values()))
    if not first.strip():
        raise SonopropError(f"{path.name}: the file is empty.")

    def score(form: tuple[str, Splitter]) -> float:
        try:
            return hints.score(form[1](StringIO(starts[form[0]], newline=None)))
        except csv.Error:
            return 0

    delimited: list[Splitter] = [partial(_delimited, d) for d in "\t;,|" if d in first]
    spaced: list[Splitter] = [_aligned, partial(_words, hints)]
    encoding, split = max(((e, s) for e in starts for s in delimited or spaced), key=score)
    if delimited and score((encoding, split)) < 4:  # fewer than two whole columns
        encoding, split = max(
            [(encoding, split), *((e, s) for e in starts for s in spaced)], key=score
        )
    guess = (
        f"{path.name}: not Unicode, so read as {encoding}. If names look wrong, give `encoding:`."
    )
    ends_abruptly = not raw[-8:].strip(b"\0 \x1a").endswith((b"\n", b"\r"))
    return encoding, split, [guess] if len(starts) > 1 else [], ends_abruptly


def _rows(path: Path, encoding: str, split: Splitter) -> Iterator[list[str]]:
    with path.open(encoding=encoding) as lines:
        try:
            yield from split(line.strip("\ufeff\x1a") for line in lines)
        except csv.Error as error:
            raise SonopropError(f"{path.name}:{error}") from error


def _delimited(delimiter: str, lines: Iterable[str]) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n.*\d *[{delimiter}] *[-+]?\d.*[{delimiter}]")
    line = 1
    try:
        for row in reader:
            more = reader.line_num - line  # a cell in quotes may go on over several lines
            if more and any(map(swallowed_row.search, row)):
                raise csv.Error("it takes in the rows below")
            yield row
            yield from [[]] * more
            line = reader.line_num + 1
    except csv.Error as error:
        raise csv.Error(
            f"{line}: a cell does not end ({error}). Is a quotation mark unpaired?"
        ) from error


def _aligned(lines: Iterable[str]) -> Iterator[list[str]]:
    """Cells two or more spaces apart. In a line that has too few, each goes by its place."""
    spans: list[tuple[int, int]] = []
    for line in lines:
        found = list(_CELL.finditer(_HASH_BEFORE_HEADER.sub(" ", line).expandtabs()))
        cells = [cell[0] for cell in found]
        if len(found) < len(spans) and line.endswith("\n"):
            under = [
                [i for i, (a, b) in enumerate(spans) if a < c.end() and c.start() < b]
                for c in found
            ]
            placed = {own[0]: cell for own, cell in zip(under, cells, strict=True) if len(own) == 1}
            if len(placed) == len(cells):
                cells = [placed.get(index, "") for index in range(len(spans))]
        elif len(found) >= len(spans):
            spans = [cell.span() for cell in found]
        yield cells


def _words(hints: Hints, lines: Iterable[str]) -> Iterator[list[str]]:
    """Cells with any space between them, as pasted from a paper. A header may be several words."""
    for line in lines:
        words = [word.strip('"') for word in _WORD.findall(line)] if '"' in line else line.split()
        if 2 * sum(map(bool, map(_STARTS_NUMBER.match, words))) >= len(words) or len(words) > 60:
            yield words
        else:
            yield list(_headers(hints, words[1:] if words[0] == "#" else words))


def _headers(hints: Hints, words: list[str]) -> Iterator[str]:
    parts: list[str] = []
    for word in words:
        last = parts[-1] if parts else ""
        is_open = sum(map(last.count, "([")) > sum(map(last.count, ")]"))
        is_unit = word[:1] in "/([" and last[:1] not in "([-"
        if last and (is_open or last.endswith("/") or is_unit):
            parts[-1] += f" {word}"
        else:
            parts.append(word)
    while parts:
        runs = (" ".join(parts[:n]) for n in range(1, min(len(parts), _LONGEST_HEADER) + 1))
        count = next((n for n, run in enumerate(runs, 1) if hints.is_heading(run)), 1)
        yield " ".join(parts[:count])
        del parts[:count]


@hookimpl
def register_readers() -> list[type[Reader]]:
    return [Text]
