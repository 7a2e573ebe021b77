"""The tables of constants, best first."""

from collections.abc import Iterator

from sonoprop.plugin import Constant
from sonoprop_plugins.compounds.chemicals.files import chemsep, row

CHEMSEP = "ChemSep 8.32"
_CRITICAL = "Critical Properties/"
_TABLES = {
    "NIST REFPROP's reference equation": "Misc/heos_constants.tsv",
    CHEMSEP: "",
    "IUPAC critical review": _CRITICAL + "IUPACOrganicCriticalProps.tsv",
    "CRC Handbook, critical constants": _CRITICAL + "CRCCriticalOrganics.tsv",
    "Mathews 1972": _CRITICAL + "Mathews1972InorganicCriticalProps.tsv",
    "Piña-Martinez et al., may be an estimate": _CRITICAL + "DIPPRPinaMartines.tsv",
    "Horstmann et al. 2005, may be an estimate": _CRITICAL + "Appendix to PSRK Revision 4.tsv",
    "CRC Handbook, organic compounds": "Misc/Physical Constants of Organic Compounds.csv",
    "CRC Handbook, inorganic compounds": "Misc/Physical Constants of Inorganic Compounds.csv",
    "Open Notebook melting points": "Phase Change/OpenNotebook Melting Points.tsv",
    "Yaws, critical constants, may be an estimate": _CRITICAL + "Yaws Collection.tsv",
    "Yaws, boiling points, may be an estimate": "Phase Change/Yaws Boiling Points.tsv",
    "computed with Psi4, an estimate": "Misc/psi4_radius_of_gyrations.tsv",
}
# Each quantity's column in the tables, and its tag in ChemSep.
CONSTANTS = {
    "critical_temperature": ("Tc", "CriticalTemperature"),
    "critical_pressure": ("Pc", "CriticalPressure"),
    "critical_molar_density": ("Vc", "CriticalVolume"),
    "acentric_factor": ("omega", "AcentricityFactor"),
    "boiling_temperature": ("Tb", "NormalBoilingPointTemperature"),
    "melting_temperature": ("Tm", "NormalMeltingPointTemperature"),
    "radius_of_gyration": ("RG", "RadiusOfGyration"),
}


def constants(cas: str, quantity: str) -> Iterator[Constant]:
    """Each table's value of a quantity."""
    column, tag = CONSTANTS[quantity]
    for source, file in _TABLES.items():
        number = row(file, cas).get(column) if file else _in_chemsep(cas, tag)
        if number is not None and (number > 0 or column == "omega"):
            yield Constant(1 / number if column == "Vc" else number, source=source)


def _in_chemsep(cas: str, tag: str) -> float | None:
    if (element := chemsep(cas).find(tag)) is None:
        return None
    return float(element.attrib["value"]) / (1000 if "kmol" in element.attrib["units"] else 1)
