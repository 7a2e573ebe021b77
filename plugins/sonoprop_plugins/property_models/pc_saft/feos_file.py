"""Files of pure-component parameters, as FeOs has them."""

from collections.abc import Mapping, Sequence
from typing import Any

from sonoprop.helmholtz import Parameter, ParameterSet, Record
from sonoprop.plugin import Compound, SonopropError
from sonoprop_plugins.property_models.pc_saft.sets import ANGSTROM, ORIGINAL, constants

_IGNORED = {"identifier", "molarweight", "viscosity", "diffusion", "thermal_conductivity", "id"}
_TERMS = {"mu": "a dipole term", "q": "a quadrupole term", "nc": "self-bonding (C) sites"}


def parse_feos(entries: Sequence[Any], name: str, wanted: Sequence[Parameter]) -> ParameterSet:
    """FeOs has only the original universal constants, so its files go with those."""
    records = []
    for number, entry in enumerate(entries, 1):
        try:
            records.append(_record(entry, name, wanted))
        except KeyError as error:
            raise SonopropError(
                f"record {number} has no {error}. Only FeOs files of pure components are read."
            ) from None
        except (AttributeError, TypeError, ValueError) as error:
            raise SonopropError(f"record {number} is no FeOs record: {error}.") from None
    return ParameterSet(records, constants=constants(ORIGINAL), name=name)


def _record(entry: Mapping[str, Any], source: str, wanted: Sequence[Parameter]) -> Record:
    identifier = entry["identifier"]
    names = [str(identifier[key]) for key in ("name", "iupac_name", "cas") if identifier.get(key)]
    compound = Compound(names[0] if names else "", tuple(names), str(identifier.get("cas") or ""))

    # Before version 0.9, all of this was under `model_record`.
    given = {**entry, **entry.get("model_record", {})}
    given.pop("model_record", None)
    groups = given.pop("association_sites", None) or [{}]
    given = {key: value for key, value in (given | groups[0]).items() if value is not None}
    bonds = "kappa_ab" in given or "epsilon_k_ab" in given
    sites = given.pop("na", 0), given.pop("nb", 0)
    values = {p.name: float(given.pop(p.name)) for p in wanted if bonds or not p.association}
    values["sigma"] *= ANGSTROM

    problems = [
        f"they need {_TERMS.get(key, repr(key))}, which this model lacks"
        for key, value in given.items()
        if value and key not in _IGNORED
    ]
    if len(groups) > 1:
        problems.append("they have more than one kind of association site")
    if any(count != int(count) or count < 0 for count in sites) or (bonds and not any(sites)):
        problems.append("`na` and `nb` must count the association sites")
    try:
        values = {p.name: p.checked(values[p.name]) for p in wanted if p.name in values}
    except SonopropError as error:
        problems.append(str(error).rstrip("."))
    molar_mass = float(entry.get("molarweight") or 0) / 1000
    counts = (int(sites[0]), int(sites[1])) if bonds else (0, 0)
    return Record(compound, values, source, counts, molar_mass or None, "; ".join(problems))
