"""The terms of PC-SAFT. Equation numbers are those of Gross and Sadowski (2001).

At one temperature and composition each ζₙ is a fixed multiple of the packing fraction η. So each
term works out its coefficients once, and is then a function of η, or of q = η / (1 − η).
"""

from collections.abc import Callable, Sequence

import numpy as np

from sonoprop.helmholtz import (
    AVOGADRO,
    Number,
    ParameterSet,
    Residual,
    pair_sum,
    polynomial,
    weighted_sum,
)
from sonoprop_plugins.property_models.association import association, bond_strengths

CLOSE_PACKING = np.pi / (3 * np.sqrt(2))
LIQUID_PACKING = 0.45  # from 0.25 Tc up it is between the spinodal and the spurious dense loop


def residual(
    parameters: ParameterSet,
    T: Number,
    x: Sequence[Number],
    *,
    simplified: bool = False,
    cross_association: bool = True,
) -> Residual:
    """Hard spheres + chains + dispersion + association.

    `simplified` gives all segments one diameter (von Solms et al. 2003), as a pure fluid's have.
    """
    m, sigma, epsilon = (parameters[name].tolist() for name in ("m", "sigma", "epsilon_k"))
    inverse_T = 1 / T
    d = [  # Eq. A.9
        s - 0.12 * s * np.exp(-3 * e * inverse_T) for s, e in zip(sigma, epsilon, strict=True)
    ]
    segments = [x_i * m_i for x_i, m_i in zip(x, m, strict=True)]
    mean_m = weighted_sum(x, m)
    squares = [d_i * d_i for d_i in d]
    volume = weighted_sum(segments, [s * d_i for s, d_i in zip(squares, d, strict=True)])
    covolume = np.pi / 6 * AVOGADRO * volume

    def volume_of_bond(i: int, j: int) -> float:  # Wolbach and Sandler's rule
        kappa = parameters["kappa_ab"]
        return float(AVOGADRO * np.sqrt(kappa[i] * kappa[j] * (sigma[i] * sigma[j]) ** 3))

    strengths = {  # ρΔ / (ηg)
        pair: strength / covolume
        for pair, strength in bond_strengths(
            parameters, volume_of_bond, T, cross_association
        ).items()
    }
    pairs = {*strengths, *((i, i) for i in range(len(x)))}
    if simplified or len(x) == 1:
        first, second = 3 * mean_m, mean_m
        contact = {pair: [1, -0.5] for pair in pairs}
    else:
        area = weighted_sum(segments, squares)
        ratio = area / volume  # ζ₂ / ζ₃
        first, second = 3 * weighted_sum(segments, d) * ratio, area * ratio**2
        contact = {
            (i, j): contact_value(ratio * (d[i] * 0.5 if i == j else d[i] * d[j] / (d[i] + d[j])))
            for i, j in pairs
        }
    links = [x_i * (1 - m_i) for x_i, m_i in zip(x, m, strict=True)]
    in_q, in_log = [0, first + second, second], second - mean_m - 3 * sum(links)
    attraction = dispersion(parameters, segments, mean_m, volume, inverse_T)

    def energy(eta: Number) -> Number:
        void = 1 - eta
        q = eta / void
        g = {pair: polynomial(c, eta) for pair, c in contact.items()}  # each times (1 − η)³
        # Eqs. A.4 and A.6, whose terms in ln(1 − η) are taken together
        hard_chains = polynomial(in_q, q) + in_log * np.log(void)
        hard_chains += weighted_sum(links, [np.log(g[i, i]) for i in range(len(x))])
        total = hard_chains + attraction(eta, q)
        if strengths:
            crowding = eta * void**-3
            bonds = {pair: strength * (g[pair] * crowding) for pair, strength in strengths.items()}
            total += association(parameters, x, bonds)
        return total

    return Residual(energy, covolume, LIQUID_PACKING, CLOSE_PACKING)


def contact_value(c: Number) -> list[Number]:
    """Eq. A.7: g (1 − η)³ as a polynomial in η, where c = dᵢdⱼ / (dᵢ + dⱼ) ζ₂ / ζ₃."""
    return [1, 3 * c - 2, (c - 1) * (2 * c - 1)]


def dispersion(
    parameters: ParameterSet,
    segments: Sequence[Number],
    mean_m: Number,
    volume: Number,
    inverse_T: Number,
) -> Callable[[Number, Number], Number]:
    """Eq. A.10, as a function of η and q."""
    assert parameters.constants
    sigma, epsilon = parameters["sigma"], parameters["epsilon_k"]
    sigma_cubed = (np.add.outer(sigma, sigma) / 2) ** 3  # Eq. A.14
    energy = np.sqrt(np.outer(epsilon, epsilon)) * parameters.interaction  # Eq. A.15
    scale = inverse_T / volume
    first = -12 * pair_sum(segments, energy * sigma_cubed) * scale  # Eq. A.12
    second = -6 * mean_m * pair_sum(segments, energy**2 * sigma_cubed) * scale * inverse_T  # A.13

    one = (mean_m - 1) / mean_m
    two = one * (mean_m - 2) / mean_m
    a, b = (  # Eqs. A.18 and A.19, after a zero, which makes the series η I₁ and η I₂
        [0, *(c0 + c1 * one + c2 * two for c0, c1, c2 in constants.T.tolist())]
        for constants in np.split(parameters.constants.values, 2)
    )
    # 1/C₁ (Eq. A.11) is 1 + m̄ (8q + 22q² + 20q³ + 6q⁴) + (1 − m̄)(−3 + 6q + 3q² + 8w − 4w²),
    # where w = 1 / (2 + q).
    in_q = [3 * mean_m - 2, 2 * mean_m + 6, 19 * mean_m + 3, 20 * mean_m, 6 * mean_m]
    in_w = [0, 8 * (1 - mean_m), -4 * (1 - mean_m)]

    def term(eta: Number, q: Number) -> Number:
        stiffness = polynomial(in_q, q) + polynomial(in_w, 1 / (2 + q))
        return first * polynomial(a, eta) + second * polynomial(b, eta) / stiffness

    return term
