"""From a file to its tables."""

from pathlib import Path
from typing import Any

import numpy as np

from sonoprop.choice import choose
from sonoprop.data.sheet import Hints, Sheet
from sonoprop.kinds import Reader
from sonoprop.options import Scope
from sonoprop.quantities import Catalogue
from sonoprop.table import Table, places


def read_tables(path: Path, scope: Scope, **options: Any) -> list[Table]:
    """One table for each sheet or chemical system in a file."""
    catalogue = scope.registry.catalogue
    reader = choose(Reader, Reader.name_for(path, scope), scope)  # type: ignore[type-abstract]
    found = reader.read(path, Hints())
    return [t if isinstance(t, Table) else _understand(t, catalogue) for t in found]


def _understand(sheet: Sheet, catalogue: Catalogue) -> Table:
    columns = {}
    for header, *cells in zip(*sheet.rows, strict=True):
        name, _, unit = (part.strip() for part in header.partition("/"))
        quantity = catalogue.get(name) or next(
            q for q in catalogue if name in (q.symbol, q.label, *q.spellings)
        )
        columns[quantity.name] = quantity.conversion(unit).to_si(np.array(cells, float))
    origins = places(sheet.name, np.arange(2, len(sheet.rows) + 1))
    return Table(columns, name=sheet.name, places=origins).described(catalogue)
