"""thermoml."""

from sonoprop.plugin import Reader, hookimpl


@hookimpl
def register_readers() -> list[type[Reader]]:
    return []
