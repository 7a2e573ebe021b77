"""Agreement with feos and teqp on seeded random states."""

from contextlib import suppress

import feos
import numpy as np
import pytest
import si_units as si
import teqp

from helmholtz.peers import (
    COMPOUNDS,
    R,
    feos_model,
    feos_state,
    ours,
    pc_saft,
    teqp_properties,
)

TOLERANCE = 1e-8
MOLAR_HEAT = si.JOULE / si.MOL / si.KELVIN
FEOS = {
    "molar_density": lambda s: s.density / (si.MOL / si.METER**3),
    "speed_of_sound": lambda s: s.speed_of_sound() / (si.METER / si.SECOND),
    "molar_cp": lambda s: s.molar_isobaric_heat_capacity() / MOLAR_HEAT,
    "molar_cv": lambda s: s.molar_isochoric_heat_capacity() / MOLAR_HEAT,
    "isothermal_compressibility": lambda s: s.isothermal_compressibility() * si.PASCAL,
    "isentropic_compressibility": lambda s: s.isentropic_compressibility() * si.PASCAL,
    "thermal_expansion": lambda s: s.thermal_expansivity() * si.KELVIN,
    "thermal_pressure_coefficient": lambda s: s.dp_dt() / (si.PASCAL / si.KELVIN),
    "joule_thomson_coefficient": lambda s: s.joule_thomson() / (si.KELVIN / si.PASCAL),
}


def random_states(names, phase, count=20):
    random = np.random.default_rng(len("".join(names)))
    fluid = dict(zip(names, random.dirichlet([3] * len(names)), strict=True))
    if phase == "liquid":
        return fluid, random.uniform(250, 450, count), 10 ** random.uniform(7, 8.5, count)
    return fluid, random.uniform(450, 800, count), 10 ** random.uniform(3, 5, count)


@pytest.mark.parametrize("phase", ["liquid", "vapor"])
@pytest.mark.parametrize(
    ("names", "k_ij"),
    [
        (["decane"], 0),
        (["methanol"], 0),
        (["1-propanol"], 0),
        (["water"], 0),
        (["methane", "decane", "toluene"], 0.03),
        (["hexane", "ethanol"], 0.02),
        (["1-propanol", "toluene"], 0),
        (["methanol", "ethanol"], 0),
        (["water", "methanol", "1-propanol", "hexane"], -0.04),
    ],
    ids=str,
)
def test_pc_saft_agrees_with_feos(names, k_ij, phase):
    fluid, T, p = random_states(names, phase)
    model = pc_saft(names, k_ij={names[1]: {names[0]: k_ij}} if k_ij else {})
    table = ours(fluid, T, p, model, phase=phase)
    peer = feos_model(names, k_ij)
    states = [feos_state(peer, fluid, *state, phase) for state in zip(T, p, strict=True)]
    for name, of in FEOS.items():
        assert table[name] == pytest.approx([of(s) for s in states], rel=TOLERANCE, abs=0), name
    phi = [table[name] for name in table if name.startswith("fugacity_coefficient")]
    assert pytest.approx(np.array([s.ln_phi() for s in states]), abs=TOLERANCE) == np.log(phi).T


def assert_agrees_with_teqp(model, peer, names, phase):
    fluid, T, p = random_states(names, phase)
    table = ours(fluid, T, p, model, phase=phase)
    for row, density in enumerate(table["molar_density"]):
        for name, value in teqp_properties(peer, fluid, T[row], p[row], density).items():
            assert table[name][row] == pytest.approx(value, rel=TOLERANCE), name


def interaction(names, k):
    """A k_ij between the first and the last compound, for us and for teqp."""
    matrix = np.zeros((len(names), len(names)))
    if len(names) == 1:
        return {}, matrix
    matrix[0, -1] = matrix[-1, 0] = k
    return {names[0]: {names[-1]: k}}, matrix


@pytest.mark.parametrize("phase", ["liquid", "vapor"])
@pytest.mark.parametrize("names", [["hexane"], ["methane", "hexane", "decane"]], ids=str)
@pytest.mark.parametrize(
    ("constants", "in_teqp"),
    [("gross-sadowski-2001", {}), ("liang-2012", {"ab": "Liang-IECR-2012"})],
)
def test_both_sets_of_constants_agree_with_teqp(constants, in_teqp, names, phase):
    k_ij, matrix = interaction(names, 0.03)
    keys = ("m", "sigma_Angstrom", "epsilon_over_k")
    coefficients = [
        {"name": name, "BibTeXKey": "", **dict(zip(keys, COMPOUNDS[name][1], strict=True))}
        for name in names
    ]
    spec = {"coeffs": coefficients, "kmat": matrix.tolist(), **in_teqp}
    peer = teqp.make_model({"kind": "PCSAFT", "model": spec})
    assert_agrees_with_teqp(pc_saft(names, constants=constants, k_ij=k_ij), peer, names, phase)


CRITICAL = {"hexane": (507.8, 3.04e6, 0.3), "decane": (617.7, 2.1e6, 0.49)}


@pytest.mark.parametrize("phase", ["liquid", "vapor"])
@pytest.mark.parametrize("names", [["hexane"], ["hexane", "decane"]], ids=str)
def test_srk_agrees_with_teqp(names, phase):
    k_ij, matrix = interaction(names, 0.05)
    parameters = {
        name: {
            "critical_temperature": f"{Tc} K",
            "critical_pressure": f"{pc} Pa",
            "acentric_factor": omega,
        }
        for name, (Tc, pc, omega) in CRITICAL.items()
    }
    peer = teqp.canonical_SRK(*zip(*(CRITICAL[name] for name in names), strict=True), matrix)
    model = {"name": "srk", "parameters": parameters, "k_ij": k_ij}
    assert_agrees_with_teqp(model, peer, names, phase)


CPA = {  # a0, b, c1, Tc, β, ε/k, scheme
    "water": (0.12277, 14.515e-6, 0.67359, 647.1, 0.0692, 2003.1, "4C"),
    "methanol": (0.40531, 30.978e-6, 0.43102, 512.6, 0.0161, 2957.6, "2B"),
    "1-propanol": (1.2, 64e-6, 0.9, 536.8, 0.008, 2100.0, "3B"),
    "hexane": (2.3681, 107.89e-6, 0.8313, 507.8, 0.0, 0.0, None),
}


@pytest.mark.parametrize("phase", ["liquid", "vapor"])
@pytest.mark.parametrize(
    "names",
    [["water"], ["methanol"], ["1-propanol"], ["methanol", "hexane"], ["water", "methanol"]],
    ids=str,
)
def test_cpa_agrees_with_teqp(names, phase):
    k_ij, matrix = interaction(names, -0.05)
    parameters, pures = {}, []
    for name in names:
        a0, b, c1, Tc, beta, energy, scheme = CPA[name]
        parameters[name] = {
            "a0": f"{a0} Pa m6/mol2",
            "b": f"{b} m3/mol",
            "c1": c1,
            "critical_temperature": f"{Tc} K",
            **({"beta_ab": beta, "epsilon_k_ab": f"{energy} K", "scheme": scheme} if beta else {}),
        }
        sites = {"2B": "eH", "3B": "eeH", "4C": "eeHH", None: ""}[scheme]
        pures.append(
            {
                "a0i / Pa m^6/mol^2": a0,
                "bi / m^3/mol": b,
                "c1": c1,
                "Tc / K": Tc,
                "epsABi / J/mol": energy * R,
                "betaABi": beta,
                "sites": list(sites),
            }
        )
    spec = {
        "cubic": "SRK",
        "radial_dist": "KG",
        "pures": pures,
        "R_gas / J/mol/K": R,
        "kmat": matrix.tolist(),
    }
    peer = teqp.make_model({"kind": "CPA", "model": spec}, validate=False)
    model = {"name": "cpa", "parameters": parameters, "k_ij": k_ij}
    assert_agrees_with_teqp(model, peer, names, phase)


@pytest.mark.parametrize("name", ["methane", "decane", "methanol", "water"])
def test_saturation_and_the_critical_point_agree_with_feos(name):
    peer = feos_model([name])
    critical = feos.State.critical_point(peer)
    T = np.linspace(0.45, 0.99, 8) * (critical.temperature / si.KELVIN)
    wanted = ["vapor_pressure", "molar_density", "critical_temperature", "critical_pressure"]
    liquid = ours({name: 1}, T, "saturation", properties=[*wanted, "critical_density"])
    vapor = ours({name: 1}, T, "saturation", properties=wanted, phase="vapor")
    assert liquid["critical_temperature"] == pytest.approx(critical.temperature / si.KELVIN, 1e-8)
    assert liquid["critical_pressure"] == pytest.approx(critical.pressure() / si.PASCAL, 1e-8)
    density = critical.mass_density() / (si.KILOGRAM / si.METER**3)
    assert liquid["critical_density"] == pytest.approx(density, 1e-7)
    for row, temperature in enumerate(T):
        both = feos.PhaseEquilibrium.pure(peer, temperature * si.KELVIN)
        assert liquid["pressure"][row] == pytest.approx(both.vapor.pressure() / si.PASCAL, 1e-8)
        for table, state in ((liquid, both.liquid), (vapor, both.vapor)):
            assert table["molar_density"][row] == pytest.approx(FEOS["molar_density"](state), 1e-8)


@pytest.mark.parametrize(
    ("names", "k_ij", "temperatures", "pressures"),
    [
        (["methane", "decane"], 0, (300, 600), (1e5, 4e7)),
        (["hexane", "toluene", "decane"], 0, (350, 600), (5e4, 4e6)),
        (["methanol", "hexane"], 0.05, (260, 400), (2e4, 2e6)),
        (["water", "ethanol"], 0, (300, 450), (1e4, 1e6)),
    ],
    ids=str,
)
def test_the_phase_split_test_agrees_with_feos(names, k_ij, temperatures, pressures):
    random = np.random.default_rng(5)
    model = pc_saft(names, k_ij={names[0]: {names[1]: k_ij}})
    peer, verdicts = feos_model(names, k_ij), []
    for x in random.dirichlet([1] * len(names), 2):
        fluid = dict(zip(names, x, strict=True))
        T, p = random.uniform(*temperatures, 50), np.exp(random.uniform(*np.log(pressures), 50))
        status = ours(fluid, T, p, model, properties=["density"])["status"]
        for *state, found in zip(T, p, status, strict=True):
            with suppress(RuntimeError):  # where feos does not converge
                verdicts.append(feos_state(peer, fluid, *state).is_stable())
                assert found == ("ok" if verdicts[-1] else "splits into two phases")
    assert len(verdicts) > 90 and set(verdicts) == {True, False}
