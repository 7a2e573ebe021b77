"""A table's columns as people read them: in display units."""

from dataclasses import dataclass

from sonoprop.plugin import Column, Quantity, Table


@dataclass(frozen=True, eq=False)
class Shown:
    """A column in its display unit."""

    name: str
    quantity: Quantity | None
    values: Column

    @property
    def header(self) -> str:
        """The symbol over the unit, or else the name in words."""
        return self.quantity.header if self.quantity else self.name.replace("_", " ")


def shown_columns(table: Table) -> list[Shown]:
    columns = []
    for name in table:
        quantity, values = table.quantities.get(name), table[name]
        if quantity and quantity.display_unit:
            values = quantity.conversion().from_si(values)
        columns.append(Shown(name, quantity, values))
    return columns
