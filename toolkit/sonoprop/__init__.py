"""Speed of sound, compressibility and related properties of liquids."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sonoprop.errors import JobError, SonopropError

if TYPE_CHECKING:
    from sonoprop.api import evaluate, read, run
    from sonoprop.report import Report
    from sonoprop.table import Table

__all__ = ["JobError", "Report", "SonopropError", "Table", "evaluate", "read", "run"]

# Loaded on first use, so that `sonoprop --help` does not wait for NumPy and pydantic.
_HOMES = {"evaluate": "api", "read": "api", "run": "api", "Report": "report", "Table": "table"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sonoprop' has no attribute {name!r}")
    return getattr(import_module(f"sonoprop.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
