"""Keeps rows of other phases from being taken for a liquid's."""

import re

import numpy as np

from sonoprop.table import Mask, Table

_NOT_LIQUID = re.compile(r"gas|vap|steam|fluid|critical|crystal|solid|glass|air|^[gvs]$", re.I)


def is_liquid(table: Table) -> Mask:
    """Every row that its `phase` does not mark as something else."""
    if "phase" not in table:
        return np.ones(len(table), bool)
    verdicts = {phase: not _NOT_LIQUID.search(str(phase)) for phase in set(table["phase"])}
    return np.array([verdicts.get(phase, True) for phase in table["phase"]], bool)
