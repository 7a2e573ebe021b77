"""A fitted equation of state, as a file that a later job can name under `parameters:`."""

from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator

from sonoprop.helmholtz import HelmholtzModel
from sonoprop.plugin import Exporter, Report, Scope, SonopropError, hookimpl, listing


class ParameterFile(Exporter):
    """The parameters that a step has fitted. Write `{path: NAME.json, format: parameters}`."""

    name = "parameters"
    extensions = ()

    step: str = Field(default="", validate_default=True)
    """The step, if several fit an equation of state."""

    @field_validator("step")
    @classmethod
    def _fits(cls, step: str, info: ValidationInfo) -> str:
        fits = [
            name
            for name, task in Scope.of(info).steps.items()
            if task is None or isinstance(task.model_to_fit(), HelmholtzModel)
        ]
        if not fits:
            raise SonopropError("no step fits an equation of state.")
        if step not in fits and (step or len(fits) > 1):
            raise SonopropError(f"`step:` must be one of those that fit: {listing(fits)}.")
        return step or fits[0]

    def write(self, report: Report, path: Path) -> None:
        model = report[self.step].model
        assert isinstance(model, HelmholtzModel)
        path.write_text(model.file_text(model.parameters), encoding="utf-8")


@hookimpl
def register_exporters() -> list[type[Exporter]]:
    return [ParameterFile]
