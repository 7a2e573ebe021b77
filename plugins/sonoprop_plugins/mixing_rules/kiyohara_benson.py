"""The isentropic compressibility of the thermodynamically ideal mixture."""

import numpy as np

from sonoprop.plugin import Array, IdealMixture, MixingRule, PureLiquids, hookimpl


class KiyoharaBenson(IdealMixture):
    """The ideal mixture, in which volume, heat capacity and their derivatives are additive.

    κ_S = Σ φᵢ (κ_S,i + T Vᵢ αᵢ² / C_p,i) − T (Σ xᵢVᵢ) (Σ φᵢαᵢ)² / Σ xᵢC_p,i
    """

    name = "kiyohara-benson"
    citation = "O. Kiyohara, G. C. Benson, J. Chem. Thermodyn. 11 (1979) 861-873."

    def isentropic_compressibility(self, x: Array, pure: PureLiquids) -> Array:
        T, V, alpha, cp = pure.temperature, pure.molar_volume, pure.thermal_expansion, pure.molar_cp
        volume = np.vecdot(x, V)
        phi = x * V / volume[:, None]
        # κ_T − κ_S is kept apart from κ_S, so that it cancels for a pure liquid.
        thermal = np.vecdot(phi, V * alpha**2 / cp)
        thermal -= volume * np.vecdot(phi, alpha) ** 2 / np.vecdot(x, cp)
        return np.asarray(np.vecdot(phi, pure.isentropic_compressibility) + T * thermal)


@hookimpl
def register_mixing_rules() -> list[type[MixingRule]]:
    return [KiyoharaBenson]
