"""Everything that a plugin may import from the core. See docs/plugins.md."""

from sonoprop import limits
from sonoprop.choice import Chosen
from sonoprop.compounds.component import Component
from sonoprop.compounds.compound import Compound
from sonoprop.compounds.given import GivenCompound
from sonoprop.compounds.values import Constant, Correlated, Tabulated, Value
from sonoprop.context import Context
from sonoprop.data.sheet import Hints, Sheet
from sonoprop.data.source import Data
from sonoprop.errors import SonopropError, listing, suggest
from sonoprop.evaluation import check_properties
from sonoprop.figures import Figure, Plot, Series, TriangleMap
from sonoprop.fluid import Fluid
from sonoprop.hooks import hookimpl
from sonoprop.kinds import (
    CompoundSource,
    Equation,
    Exporter,
    MixingRule,
    PropertyModel,
    Reader,
    Surface,
    SurfaceForm,
    Task,
)
from sonoprop.mixing import (
    Binary,
    CompositionFit,
    ExcessCorrelation,
    IdealMixture,
    IsobarRule,
    MixturePoints,
    PureLiquids,
    TernaryRule,
)
from sonoprop.options import (
    Components,
    InputFile,
    Measure,
    Options,
    Pressure,
    QuantityName,
    Scope,
    StepName,
    Temperature,
    TemperatureDifference,
)
from sonoprop.quantities import Quantity
from sonoprop.report import Report, Result, Step
from sonoprop.states import Phase, States
from sonoprop.table import (
    EXTRAPOLATED,
    OK,
    Array,
    Column,
    Mask,
    Table,
    places,
    stack,
    text_column,
)

__all__ = [
    "EXTRAPOLATED",
    "OK",
    "Array",
    "Binary",
    "Chosen",
    "Column",
    "Component",
    "Components",
    "CompositionFit",
    "Compound",
    "CompoundSource",
    "Constant",
    "Context",
    "Correlated",
    "Data",
    "Equation",
    "ExcessCorrelation",
    "Exporter",
    "Figure",
    "Fluid",
    "GivenCompound",
    "Hints",
    "IdealMixture",
    "InputFile",
    "IsobarRule",
    "Mask",
    "Measure",
    "MixingRule",
    "MixturePoints",
    "Options",
    "Phase",
    "Plot",
    "Pressure",
    "PropertyModel",
    "PureLiquids",
    "Quantity",
    "QuantityName",
    "Reader",
    "Report",
    "Result",
    "Scope",
    "Series",
    "Sheet",
    "SonopropError",
    "States",
    "Step",
    "StepName",
    "Surface",
    "SurfaceForm",
    "Table",
    "Tabulated",
    "Task",
    "Temperature",
    "TemperatureDifference",
    "TernaryRule",
    "TriangleMap",
    "Value",
    "check_properties",
    "hookimpl",
    "limits",
    "listing",
    "places",
    "stack",
    "suggest",
    "text_column",
]
