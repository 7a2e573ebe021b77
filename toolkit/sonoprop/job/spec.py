"""The job file's top level, and the validation of a whole job."""

from collections.abc import Mapping
from dataclasses import dataclass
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
from sonoprop.errors import SonopropError
from sonoprop.job import document as documents
from sonoprop.job.document import Document
from sonoprop.job.messages import explain
from sonoprop.job.outputs import obstacle
from sonoprop.kinds import CompoundSource, Exporter, Task
from sonoprop.options import Options, Scope, local_path, validation_error
from sonoprop.registry import Registry

VERSION = 1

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
            scope.steps.append(str(name))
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
    targets: list[Path]  # where each of the outputs goes


def prepare(
    source: str | PathLike[str] | Mapping[str, Any],
    registry: Registry,
    output_dir: str | PathLike[str] | None = None,
) -> Job:
    """Validate a job file or a mapping. A JobError holds every fault that was found."""
    if isinstance(source, Mapping):
        document, scope = Document("job", dict(source)), Scope(registry, Path.cwd())
    else:
        path = Path(source).absolute()
        document, scope = documents.load(Path(source)), Scope(registry, path.parent, inputs=[path])
    spec = validate(Spec, document, scope)
    targets = _targets(document, scope, scope.folder if output_dir is None else Path(output_dir))
    if spec is None or document.problems:
        raise document.error()
    return Job(spec, document, scope, targets)


def validate(options: type[Valid], document: Document, scope: Scope) -> Valid | None:
    """The document as these options; or None, with its faults added to its problems."""
    try:
        return options.model_validate(document.data, context=scope)
    except ValidationError as error:
        for location, message in explain(error.errors(), document.data):
            document.report(location, message)
        return None


def _targets(document: Document, scope: Scope, folder: Path) -> list[Path]:
    """Where the outputs go. Taken from the document, so that a fault elsewhere hides none here."""
    outputs = document.data.get("outputs") if isinstance(document.data, dict) else None
    targets: list[Path] = []
    for index, output in enumerate(outputs if isinstance(outputs, list | tuple) else []):
        try:
            target = local_path(folder, choose(Exporter, output, scope).path)
        except ValueError:
            continue  # already reported
        if reason := obstacle(target, scope.inputs, targets):
            document.report(("outputs", index), reason)
        targets.append(target)
    return targets
