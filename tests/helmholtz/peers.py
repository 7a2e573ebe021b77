"""The same models in feos and teqp, and compounds whose ideal-gas part all three can share."""

import feos
import numpy as np
import si_units as si

import sonoprop

R = 8.31446261815324

# molar mass in g/mol; m, σ in Å and ε/k in K; κ, ε_AB/k in K and the donors and acceptors
COMPOUNDS = {
    "methane": (16.043, (1.0, 3.7039, 150.03), None),
    "hexane": (86.177, (3.0576, 3.7983, 236.77), None),
    "decane": (142.285, (4.6627, 3.8384, 243.87), None),
    "toluene": (92.141, (2.8149, 3.7169, 285.69), None),
    "hexatriacontane": (506.98, (13.86, 4.014, 256.37), None),
    "methanol": (32.042, (1.5255, 3.23, 188.9), (0.035176, 2899.5, 1, 1)),
    "ethanol": (46.069, (2.3827, 3.1771, 198.24), (0.032384, 2653.4, 1, 1)),
    # Made up, to cover the schemes 3B and 4C.
    "1-propanol": (60.096, (3.2, 3.2, 225.0), (0.012, 2000.0, 2, 1)),
    "water": (18.015, (1.2, 2.8, 290.0), (0.05, 1700.0, 2, 2)),
}


def ideal_cp(name):
    """Coefficients of a straight line in T, in J/(mol K)."""
    return [25 + 0.3 * COMPOUNDS[name][0], 0.004 * COMPOUNDS[name][0]]


def own_compounds(names):
    return {
        name: {
            "molar_mass": f"{COMPOUNDS[name][0]} g/mol",
            "ideal_gas_molar_cp": {
                "equation": "dippr-100",
                "coefficients": ideal_cp(name),
                "unit": "J/(mol K)",
                "range": ["10 K", "3000 K"],
            },
        }
        for name in names
    }


def pc_saft(names, **options):
    parameters = {}
    for name in names:
        _, (m, sigma, epsilon), bond = COMPOUNDS[name]
        parameters[name] = {"m": m, "sigma": f"{sigma} angstrom", "epsilon_k": f"{epsilon} K"}
        if bond:
            scheme = {2: "2B", 3: "3B", 4: "4C"}[bond[2] + bond[3]]
            parameters[name] |= {"kappa_ab": bond[0], "epsilon_k_ab": f"{bond[1]} K"}
            parameters[name]["scheme"] = scheme
    return {"name": "pc-saft", "parameters": parameters, **options}


def ours(fluid, T, p, model=None, **options):
    model = model or pc_saft(fluid)
    return sonoprop.evaluate(fluid, T, p, model=model, compounds=own_compounds(fluid), **options)


def feos_model(names, k_ij=0.0):
    """`k_ij` is that of the first two compounds."""
    residual, ideal = [], []
    for name in names:
        mass, (m, sigma, epsilon), bond = COMPOUNDS[name]
        keys = ("kappa_ab", "epsilon_k_ab", "na", "nb")
        sites = [dict(zip(keys, bond, strict=True))] if bond else []
        label = feos.Identifier(name=name)
        residual.append(
            feos.PureRecord(
                label, mass, m=m, sigma=sigma, epsilon_k=epsilon, association_sites=sites
            )
        )
        ideal.append(feos.PureRecord(label, mass, DIPPR100=[1000 * c for c in ideal_cp(name)]))
    labels = [feos.Identifier(name=name) for name in names]
    pairs = [feos.BinaryRecord(*labels[:2], k_ij=k_ij)] if k_ij else []
    model = feos.EquationOfState.pcsaft(
        feos.Parameters.from_records(residual, pairs),
        max_iter_cross_assoc=500,
        tol_cross_assoc=1e-13,
    )
    return model.dippr(feos.Parameters.from_records(ideal))


def feos_state(model, fluid, T, p, phase=None):
    return feos.State(
        model,
        temperature=T * si.KELVIN,
        pressure=p * si.PASCAL,
        composition=[float(x) for x in fluid.values()],
        density_initialization=phase,
    )


def teqp_properties(model, fluid, T, p, density):
    """teqp finds no roots, so its density is one Newton step from the given one."""
    x = np.array(list(fluid.values()), float)
    a01, a02, a11, a20 = (
        getattr(model, f"get_Ar{orders}")(T, density, x) for orders in ("01", "02", "11", "20")
    )
    slope, heating = 1 + 2 * a01 + a02, 1 + a01 - a11
    cv = x @ [np.polyval(ideal_cp(name)[::-1], T) for name in fluid] - R - R * a20
    cp = cv + R * heating**2 / slope
    mass = x @ [COMPOUNDS[name][0] / 1000 for name in fluid]
    return {
        "molar_density": density + (p / (R * T) - density * (1 + a01)) / slope,
        "molar_cv": cv,
        "molar_cp": cp,
        "speed_of_sound": np.sqrt(cp / cv * slope * R * T / mass),
    }
