"""For equations of state: every property, from one residual Helmholtz function.

See docs/equations-of-state.md.
"""

from sonoprop.helmholtz.isotherms import AVOGADRO, GAS_CONSTANT, Residual, pair_sum, weighted_sum
from sonoprop.helmholtz.model import HelmholtzModel
from sonoprop.helmholtz.parameters import SCHEMES, Constants, Parameter, ParameterSet, Record
from sonoprop.helmholtz.taylor import Number, order_of, polynomial, value_of

__all__ = [
    "AVOGADRO",
    "GAS_CONSTANT",
    "SCHEMES",
    "Constants",
    "HelmholtzModel",
    "Number",
    "Parameter",
    "ParameterSet",
    "Record",
    "Residual",
    "order_of",
    "pair_sum",
    "polynomial",
    "value_of",
    "weighted_sum",
]
