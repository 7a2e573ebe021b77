"""The `data:` key of a step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from sonoprop.compounds.compound import Compound
from sonoprop.data.files import read_tables
from sonoprop.options import InputFile, Options, Scope, StepName
from sonoprop.report import Step
from sonoprop.table import Table


class Data(Options):
    """Measurements: a file, or the points of an earlier step."""

    shorthand = "file"

    file: InputFile | None = None
    """A path."""
    step: StepName | None = None
    """An earlier step, whose `points` are taken."""

    def load(
        self,
        scope: Scope,
        steps: Mapping[str, Step],
        components: Sequence[Compound] = (),
        identify: Callable[[Compound], Compound] = lambda compound: compound,
    ) -> Table:
        """The one table for a step."""
        table = read_tables(self.file, scope)[0] if self.file else steps[self.step or ""]["points"]
        return replace(table, compounds=tuple(components) or table.compounds)
