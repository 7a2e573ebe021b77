"""What one job, data file or database says about a compound."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sonoprop.compounds.values import Value


@dataclass(frozen=True, eq=False)
class Compound:
    """A name, and whatever else is known. `values` are keyed by the names of quantities."""

    name: str
    synonyms: tuple[str, ...] = ()
    cas: str = ""
    inchi_key: str = ""
    formula: str = ""
    values: Mapping[str, Value] = field(default_factory=dict)
    smiles: str = ""

    def offers(self, quantity: str) -> list[Value]:
        """Its value of a quantity, if it has one."""
        return [self.values[quantity]] if quantity in self.values else []

    def is_same(self, other: "Compound") -> bool:
        """By InChIKey or CAS number where both have one; else by any of their names."""
        if self.inchi_key and other.inchi_key:
            return self.inchi_key == other.inchi_key
        if self.cas and other.cas:
            return self.cas == other.cas
        return bool(self._names() & other._names())

    def _names(self) -> set[str]:
        names = (self.name, *self.synonyms, self.cas, self.inchi_key)
        return {" ".join(name.casefold().split()) for name in names if name}
