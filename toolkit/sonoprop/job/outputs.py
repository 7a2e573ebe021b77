"""Writes a job's outputs: all of them whole, or none."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sonoprop.errors import SonopropError
from sonoprop.kinds import Exporter
from sonoprop.report import Report


def obstacle(target: Path, inputs: Iterable[Path], others: Iterable[Path]) -> str | None:
    """Why an output cannot go to `target`, if there is a reason."""
    try:
        if target.is_dir():
            return f"{target} is a folder."
        if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
            return f"{target} is an input of this job, and is never written over. Use another name."
        if not (parent := next(path for path in target.parents if path.exists())).is_dir():
            return f"{parent} is a file, so {target.name} cannot be written inside it."
        if any(target.resolve() == other.resolve() for other in others):
            return f"{target} is also the name of another output."
    except (OSError, ValueError) as error:
        return f"{target} cannot be written: {error}."
    return None


def write(
    report: Report, exporters: Sequence[Exporter], targets: Sequence[Path], inputs: Sequence[Path]
) -> list[Path]:
    """Write each output in a hidden folder beside its target; when all are there, move them."""
    moves: dict[Path, Path] = {}
    with ExitStack() as stages:
        for exporter, target in zip(exporters, targets, strict=True):
            with _writing(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                folder = TemporaryDirectory(prefix=".sonoprop-", dir=target.parent)
                stage = Path(stages.enter_context(folder))
                exporter.write(report, stage / target.name)
                for written in sorted(stage.iterdir(), key=lambda path: path.name != target.name):
                    final = target.with_name(written.name)
                    if reason := obstacle(final, inputs, moves):
                        raise SonopropError(reason)
                    with written.open("r+b") as file:
                        os.fsync(file.fileno())
                    moves[final] = written
        for final, written in moves.items():
            with _writing(final):
                written.replace(final)
    return list(moves)


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, SonopropError) as error:
        cause = f"{error.strerror}." if isinstance(error, OSError) and error.strerror else error
        raise SonopropError(f"cannot write {target}: {cause}") from error
