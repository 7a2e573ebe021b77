"""The job file's top level, and the validation of a whole job."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from sonoprop.choice import Chosen, choose
from sonoprop.compounds.given import GivenCompound
from sonoprop.errors import SonopropError, suggest
from sonoprop.job import document as documents
from sonoprop.job.document import Document
from sonoprop.job.messages import explain
from sonoprop.job.outputs import obstacle
from sonoprop.job.overrides import override
from sonoprop.kinds import CompoundSource, Exporter, Task
from sonoprop.options import DisplayUnits, Options, Scope, local_path, validation_error
from sonoprop.registry import Registry

VERSION = 1
_FIELD = re.compile(r"\{(\w+)\}")

Valid = TypeVar("Valid", bound=Options)


class Spec(Options):
    """A sonoprop job."""

    version: int
    """The version of the job format: 1."""
    title: str = ""
    """A title for the report."""
    compounds: dict[str, GivenCompound] = Field(default_factory=dict)
    """Your own compounds, or your own values for known ones."""
    compound_sources: list[Chosen[CompoundSource]] = Field(default_factory=list)
    """Where else to look for compounds, before the databases."""
    steps: dict[str, Chosen[Task]] = Field(min_length=1)
    """Named steps, which run in order."""
    units: DisplayUnits = Field(default_factory=dict)
    """The units to show quantities in, such as {temperature: degC, pressure: bar}."""
    outputs: list[Chosen[Exporter]] = Field(default_factory=list)
    """The files to write. The extension picks the format."""

    @field_validator("compounds", mode="before")
    @classmethod
    def _note_names(cls, compounds: Any, info: ValidationInfo) -> Any:
        if isinstance(compounds, Mapping):
            Scope.of(info).compounds += map(str, compounds)
        return compounds

    @field_validator("compound_sources")
    @classmethod
    def _note_sources(cls, sources: list[CompoundSource], info: ValidationInfo) -> Any:
        Scope.of(info).sources += sources
        return sources

    @field_validator("steps", mode="wrap")
    @classmethod
    def _in_order(
        cls, steps: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        """Validate step by step, so that each can refer only to those before it."""
        if not (isinstance(steps, Mapping) and steps):
            return handler(steps)
        scope, errors = Scope.of(info), []
        valid: dict[str, Task] = {}
        for name, step in steps.items():
            try:
                valid |= handler({name: step})
            except ValidationError as error:
                errors += error.errors()
            scope.steps[str(name)] = valid.get(str(name))
        if errors:
            raise validation_error(errors)
        return valid

    @field_validator("version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version != VERSION:
            raise SonopropError(f"this sonoprop reads version {VERSION} of the job format only.")
        return version


@dataclass(frozen=True)
class Job:
    """A job in which no fault was found."""

    spec: Spec
    document: Document
    scope: Scope
    patterns: list[Path]  # where each of the outputs goes, with {date} and the like in place
    targets: list[Path]


def prepare(
    source: str | PathLike[str] | Mapping[str, Any],
    registry: Registry,
    output_dir: str | PathLike[str] | None = None,
    overrides: Sequence[str] = (),
    now: datetime | None = None,
) -> Job:
    """Validate a job file or a mapping. A JobError holds every fault that was found."""
    if isinstance(source, Mapping):
        document, scope = Document("job", dict(source)), Scope(registry, Path.cwd())
    else:
        path = Path(source).absolute()
        document, scope = documents.load(Path(source)), Scope(registry, path.parent, inputs=[path])
    for assignment in overrides:
        override(document, assignment)
    spec = validate(Spec, document, scope)
    patterns = _patterns(document, scope, scope.folder if output_dir is None else Path(output_dir))
    targets = _targets(patterns, document, scope, now or datetime.now())
    if spec is None or document.problems:
        raise document.error()
    return Job(spec, document, scope, list(patterns.values()), targets)


def validate(options: type[Valid], document: Document, scope: Scope) -> Valid | None:
    """The document as these options; or None, with its faults added to its problems."""
    try:
        return options.model_validate(document.data, context=scope)
    except ValidationError as error:
        for location, message in explain(error.errors(), document.data):
            document.report(location, message)
        return None


def _patterns(document: Document, scope: Scope, folder: Path) -> dict[int, Path]:
    """The outputs' paths. Taken from the document, so that a fault elsewhere hides none here."""
    outputs = document.data.get("outputs") if isinstance(document.data, dict) else None
    patterns = {}
    for index, output in enumerate(outputs if isinstance(outputs, list | tuple) else []):
        with suppress(ValueError):  # already reported
            patterns[index] = local_path(folder, choose(Exporter, output, scope).path)
    return patterns


def _targets(
    patterns: Mapping[int, Path], document: Document, scope: Scope, now: datetime
) -> list[Path]:
    fields = {"date": f"{now:%Y-%m-%d}", "time": f"{now:%H%M%S}", "job": Path(document.name).stem}
    targets: list[Path] = []
    for index, pattern in patterns.items():
        for name in _FIELD.findall(str(pattern)):
            if name not in fields and f"{{{name}}}" not in str(scope.folder):
                document.report(
                    ("outputs", index), f"unknown field {name!r}.{suggest(name, fields)}"
                )
        target = Path(_FIELD.sub(lambda field: fields.get(field[1], field[0]), str(pattern)))
        if reason := obstacle(target, [*scope.inputs, *scope.registry.files], targets):
            document.report(("outputs", index), reason)
        targets.append(target)
    return targets
