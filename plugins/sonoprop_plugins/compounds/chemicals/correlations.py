"""The tables of functions of temperature. Each function yields what one table has of a compound."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from sonoprop.plugin import Correlated
from sonoprop_plugins.compounds import equations
from sonoprop_plugins.compounds.chemicals.constants import CHEMSEP, constants
from sonoprop_plugins.compounds.chemicals.files import Row, chemsep, numbers, row, rows
from sonoprop_plugins.compounds.chemicals.identity import Entry

R = 8.31446261815324
PER_KMOL = 1e-3
PERRY = "Perry's Handbook, 8th ed."
VDI = "VDI Heat Atlas, 2nd ed."

Found = Iterator[Correlated]


def _lettered(
    kind: type[equations.Lettered],
    cells: Row,
    columns: Sequence[str],
    source: str,
    scale: float = 1.0,
) -> Found:
    """A row with the coefficients in `columns`, Tmin, Tmax and, if the equation needs it, Tc."""
    if {columns[0], "Tmin", "Tmax"} <= cells.keys():
        limits = (cells["Tmin"], cells["Tmax"])
        fields: dict[str, Any] = {"coefficients": tuple(cells.get(name, 0.0) for name in columns)}
        if issubclass(kind, equations.Reduced):
            fields["critical_temperature"] = cells["Tc"]
        equation = kind.model_construct(unit="", range=limits, **fields)
        yield Correlated(equation, scale, source=f"{source} ({kind.name})", limits=limits)


def _numbered(count: int) -> list[str]:
    return [f"C{i + 1}" for i in range(count)]


def _liquid_range(entry: Entry, critical_temperature: float) -> tuple[float, float]:
    """For a table that states no range: from the melting point to the critical point."""
    melting = next(constants(entry.cas, "melting_temperature"), None)
    return melting.value if melting else 0.4 * critical_temperature, critical_temperature


def from_chemsep(tag: str, scale: float, entry: Entry) -> Found:
    kinds: dict[int, type[equations.Lettered]] = {
        **dict.fromkeys((1, 2, 3, 4, 5, 100), equations.Dippr100),
        16: equations.ChemSep16,
        101: equations.Dippr101,
        105: equations.Dippr105,
        106: equations.Dippr106,
    }
    compound = chemsep(entry.cas)
    cells = numbers({e.tag: e.attrib["value"] for e in compound.iterfind(f"{tag}/*")})
    if kind := kinds.get(int(cells.get("eqno", 0))):
        cells["Tc"] = float(next(compound.iter("CriticalTemperature")).attrib["value"])
        yield from _lettered(kind, cells, "ABCDE"[: kind.counts[1]], CHEMSEP, scale)


def perry_density(entry: Entry) -> Found:
    cells = row("Density/Perry Parameters 105.tsv", entry.cas)
    return _lettered(equations.Dippr105, cells, _numbered(4), PERRY)


def vdi_density(entry: Entry) -> Found:
    if cells := row("Density/VDI PPDS Density of Saturated Liquids.tsv", entry.cas):
        cells["Tmin"], cells["Tmax"] = _liquid_range(entry, cells["Tc"])
        yield from _lettered(
            equations.Dippr116, cells, ["rhoc", *"ABCD"], VDI, 1 / entry.molar_mass
        )


def perry_vapor_pressure(entry: Entry) -> Found:
    file = "Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv"
    return _lettered(equations.Dippr101, row(file, entry.cas), _numbered(5), PERRY)


def vdi_vapor_pressure(entry: Entry) -> Found:
    file = "Vapor Pressure/VDI PPDS Boiling temperatures at different pressures.tsv"
    if cells := row(file, entry.cas):
        limits = (cells["Tm"], cells["Tc"])
        yield Correlated(partial(_wagner, cells), source=f"{VDI} (Wagner)", limits=limits)


def _wagner(c: Row, T: Any) -> Any:
    t = 1 - T / c["Tc"]
    return c["Pc"] * np.exp(
        (c["A"] * t + c["B"] * t**1.5 + c["C"] * t**2.5 + c["D"] * t**5) / (1 - t)
    )


def perry_vaporization(entry: Entry) -> Found:
    file = "Phase Change/Table 2-150 Heats of Vaporization of Inorganic and Organic Liquids.tsv"
    return _lettered(equations.Dippr106, row(file, entry.cas), _numbered(4), PERRY)


def vdi_vaporization(entry: Entry) -> Found:
    if cells := row("Phase Change/VDI PPDS Enthalpies of vaporization.tsv", entry.cas):
        limits = _liquid_range(entry, cells["Tc"])
        yield Correlated(partial(_ppds_12, cells), source=f"{VDI} (PPDS 12)", limits=limits)


def _ppds_12(c: Row, T: Any) -> Any:
    t = 1 - T / c["Tc"]
    powers = {"A": 1 / 3, "B": 2 / 3, "C": 1, "D": 2, "E": 6}
    return R * c["Tc"] * sum(c[letter] * t**power for letter, power in powers.items())


def perry_liquid_cp(entry: Entry) -> Found:
    file = "Heat Capacity/Perry_Table_2-153_DIPPR_{}.tsv"
    yield from _lettered(
        equations.Dippr100, row(file.format(100), entry.cas), "ABCDE", PERRY, PER_KMOL
    )
    if cells := row(file.format(114), entry.cas):
        # This table leaves out its Tc, which is the C of the same book's density.
        cells["Tc"] = row("Density/Perry Parameters 105.tsv", entry.cas)["C3"]
        yield from _lettered(equations.Dippr114, cells, "ABCD", PERRY, PER_KMOL)


def zabransky_liquid_cp(entry: Entry) -> Found:
    """Cubic splines of Cp/R in T / 100 K, with a row for each piece."""
    listed = rows("Heat Capacity/Zabransky.tsv", entry.cas)
    for data_type in ("p", "C", "sat"):
        pieces = [numbers(cells) for cells in listed if cells["Data Type"].strip() == data_type]
        if pieces := sorted((p for p in pieces if p.get("A1-spline")), key=lambda p: p["Tmin"]):
            limits = (pieces[0]["Tmin"], pieces[-1]["Tmax"])
            source = "Zábranský et al. 1996 (spline)"
            yield Correlated(partial(_spline, pieces), R, source=source, limits=limits)
            return


def _spline(pieces: list[Row], T: Any) -> Any:
    piece = np.searchsorted([p["Tmin"] for p in pieces[1:]], np.real(T))
    a = np.array([[p[f"A{i + 1}-spline"] for p in pieces] for i in range(4)])
    return sum(a[i][piece] * (T / 100) ** i for i in range(4))


def trc_ideal_gas_cp(entry: Entry) -> Found:
    file = "Heat Capacity/TRC Thermodynamics of Organic Compounds in the Gas State.tsv"
    if cells := row(file, entry.cas):
        function = partial(_trc, [cells[f"a{i}"] for i in range(8)])
        limits = (cells["Tmin"], cells["Tmax"])
        yield Correlated(function, R, source="TRC, Frenkel et al. 1994", limits=limits)


def _trc(a: list[float], T: Any) -> Any:
    y = (np.real(T) > a[7]) * (T - a[7]) / (T + a[6])
    vibration = a[1] / T**2 * np.exp(-a[2] / T)
    return a[0] + vibration + a[3] * y**2 + a[4] * y**8 - a[5] * y**6 / (T + a[6]) ** 2


def poling_ideal_gas_cp(entry: Entry) -> Found:
    cells = row("Heat Capacity/PolingDatabank.tsv", entry.cas)
    return _lettered(
        equations.Dippr100, cells, [f"a{i}" for i in range(5)], "Poling et al. 2001", R
    )


def estimated_ideal_gas_cp(entry: Entry) -> Found:
    """From the number of atoms per mass. It was made for hydrocarbons, so they alone get it."""
    from chemicals.elements import simple_formula_parser
    from chemicals.heat_capacity import Lastovka_Shaw

    atoms = simple_formula_parser(entry.formula)
    if atoms.keys() == {"C", "H"}:
        grams = entry.molar_mass * 1000
        function = partial(Lastovka_Shaw, similarity_variable=sum(atoms.values()) / grams, MW=grams)
        source = "Laštovka and Shaw 2013, an estimate"
        yield Correlated(np.vectorize(function, otypes=[float]), source=source, limits=(200, 1000))


# Best first, as measured against the reference equations: see docs/validation.md.
CORRELATIONS: dict[str, Sequence[Callable[[Entry], Found]]] = {
    "molar_density": (vdi_density, perry_density, partial(from_chemsep, "LiquidDensity", 1000)),
    "vapor_pressure": (
        vdi_vapor_pressure,
        perry_vapor_pressure,
        partial(from_chemsep, "VaporPressure", 1),
    ),
    "molar_enthalpy_of_vaporization": (
        vdi_vaporization,
        perry_vaporization,
        partial(from_chemsep, "HeatOfVaporization", PER_KMOL),
    ),
    "molar_cp": (
        perry_liquid_cp,
        zabransky_liquid_cp,
        partial(from_chemsep, "LiquidHeatCapacityCp", PER_KMOL),
    ),
    "ideal_gas_molar_cp": (
        trc_ideal_gas_cp,
        partial(from_chemsep, "IdealGasHeatCapacityCp", PER_KMOL),
        poling_ideal_gas_cp,
        estimated_ideal_gas_cp,
    ),
}
