"""Regenerates the PC-SAFT set `sonoprop-alkanes` with its constants. It takes some minutes.

Methane to decane are fitted to their reference equations, saturated and compressed. The longer
alkanes are fitted to the model dippr. Dodecane and hexadecane, by which the set is judged, get only
their correlations of vapor pressure and density.
"""

from importlib.resources import files

import sonoprop
from sonoprop_plugins.property_models.pc_saft import sets

LIGHT = "methane ethane propane butane pentane hexane heptane octane nonane decane"
HEAVY = "undecane dodecane tridecane tetradecane pentadecane hexadecane heptadecane octadecane"
HEAVY += " nonadecane eicosane"
GUIDES = ("tetradecane", "octadecane", "eicosane")  # they keep the constants sound for long chains


def job() -> dict[str, object]:
    light = {name: {} for name in LIGHT.split()} | {"methane": {"fixed": ["m"]}}
    fit = {
        "task": "fit",
        "weights": {"vapor_pressure": 4, "speed_of_sound": 4},
        "samples": {
            "source": "coolprop",
            "reduced_temperature": [0.35, 0.98],
            "points": 14,
            "pressures": ["15 MPa", "50 MPa", "100 MPa", "150 MPa"],
            "isobars_end": 1.2,
        },
    }
    saturated = {"source": "dippr", "reduced_temperature": [0.4, 0.8], "points": 14}
    heavy = {name: {"samples": saturated} for name in HEAVY.split()}
    heavy |= {name: {"samples": "correlations"} for name in ("dodecane", "hexadecane")}
    guides = {name: heavy[name] for name in GUIDES}
    constants = fit | {"family": light | guides, "universal_constants": True, "restraint": 3e-4}
    steps = {
        "first": constants | {"model": "pc-saft"},
        "second": constants | {"model": {"step": "first"}},
        "all": fit | {"model": {"step": "second"}, "family": light | heavy},
    }
    return {"version": 1, "steps": steps}


def replace_rows(name: str, rows: list[list[object]]) -> None:
    path = files(sets.__package__).joinpath(name)
    kept = [row for row in path.read_text("utf-8").splitlines() if not row.startswith(sets.OWN)]
    own = [",".join([sets.OWN, *map(str, row)]) for row in rows]
    path.write_text("\n".join([*kept, *own, ""]), "utf-8")


def main() -> None:
    report = sonoprop.run(job())
    print(*report.warnings, sep="\n")
    fitted = report["all"].model.parameters
    columns = enumerate(fitted.constants.values.T)
    replace_rows("constants.csv", [[i, *(f"{c:.10g}" for c in row)] for i, row in columns])
    values = zip(fitted["m"], fitted["sigma"] / sets.ANGSTROM, fitted["epsilon_k"], strict=True)
    rows = [
        [record.compound.cas, record.compound.name, *(f"{v:.7g}" for v in own), ",,", sets.OWN]
        for record, own in zip(fitted.records, values, strict=True)
    ]
    replace_rows("parameters.csv", rows)


if __name__ == "__main__":
    main()
