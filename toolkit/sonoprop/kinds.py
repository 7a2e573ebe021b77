"""The kinds of plugin, each with the methods that it must have."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from sonoprop.choice import Plugin
from sonoprop.errors import SonopropError
from sonoprop.options import Scope
from sonoprop.table import Array, Column, Table

if TYPE_CHECKING:
    from sonoprop.context import Context
    from sonoprop.data.sheet import Hints, Sheet
    from sonoprop.report import Report, Result


class Task(Plugin):
    """What a step does: from data and models to tables."""

    kind = "task"
    hook = "register_tasks"
    selector = "task"

    @abstractmethod
    def run(self, context: "Context") -> "Result":
        """Compute the step. Its main table is called `points`."""


class MixingRule(Plugin):
    """How a property of a mixture depends on its composition. Subclass one of the two below."""

    kind = "rule"
    hook = "register_mixing_rules"


@dataclass(frozen=True)
class PureLiquids:
    """The components at one temperature and pressure: an SI value for each of them."""

    temperature: float
    molar_volume: Array
    isentropic_compressibility: Array
    thermal_expansion: Array
    molar_cp: Array


class IdealMixture(MixingRule):
    """The mixture against which excess properties are measured."""

    @abstractmethod
    def isentropic_compressibility(self, x: Array, pure: PureLiquids) -> Array:
        """The ideal value for each row of mole fractions."""


@dataclass(frozen=True)
class CompositionFit:
    """An excess property as a function of composition, on one isotherm."""

    fitted: Array  # for each point; NaN where `status` gives a reason
    status: Column
    coefficients: Table  # name, value, standard_error, subsystem, status
    standard_deviation: float
    convention: str  # the equation, so that the signs of the coefficients can be read


class ExcessCorrelation(MixingRule):
    """An equation that is fitted to an excess property."""

    @abstractmethod
    def fit(self, x: Array, y: Array, components: Sequence[str]) -> CompositionFit:
        """Fit the values `y` at the rows of mole fractions `x`. All are finite."""


class FileFormat(Plugin):
    """A plugin that is picked by a file's extension, unless `format:` names it."""

    selector = "format"
    extensions: ClassVar[tuple[str, ...]]

    @classmethod
    def name_for(cls, path: Path, scope: Scope) -> str:
        plugins = scope.registry.plugins(cls)
        names = sorted({p.name for p in plugins if path.suffix.casefold() in p.extensions})
        if len(names) > 1:
            raise SonopropError(
                f"{' and '.join(names)} both take {path.name}. Pick one with `format:`."
            )
        if not names:
            known = ", ".join(sorted({suffix for p in plugins for suffix in p.extensions}))
            raise SonopropError(
                f"no {cls.kind} takes the extension of {path.name!r}. "
                f"Use one of {known}, or name the {cls.kind} with `format:`."
            )
        return names[0]


class Reader(FileFormat):
    """Finds the cells in a data file."""

    kind = "reader"
    hook = "register_readers"

    @abstractmethod
    def read(self, path: Path, hints: "Hints") -> Iterable["Sheet | Table"]:
        """Sheets of cells, for the core to understand; or tables, if the format is explicit."""


class Exporter(FileFormat):
    """Writes a report in one format."""

    kind = "exporter"
    hook = "register_exporters"
    shorthand = "path"

    path: Path
    """The file to write, relative to the output folder."""

    @classmethod
    def implied_name(cls, options: Mapping[str, Any], scope: Scope) -> str:
        if not options.get("path"):
            raise SonopropError("the key 'path' is missing.")
        return cls.name_for(Path(str(options["path"])), scope)

    @abstractmethod
    def write(self, report: "Report", path: Path) -> None:
        """Write `path`, and any other files beside it. The core moves them into place."""


KINDS: tuple[type[Plugin], ...] = (Task, MixingRule, Reader, Exporter)
