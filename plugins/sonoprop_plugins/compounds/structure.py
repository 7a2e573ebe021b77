"""The groups of a molecule, counted from its SMILES."""

import re
from collections import Counter
from dataclasses import dataclass, field

from sonoprop.plugin import Component

GROUPS = (
    *("CH3", "CH2", "CH", "C", "CH2 ring", "CH=", "C=", "CH= ring", "C= ring", "ring"),
    *("OH", "OH acid", "O", "O ester", "O="),
    *("NH2", "NH", "N", "N=", "N amide", "N nitrile", "N nitro"),
    *("F", "Cl", "Br", "I", "S", "P", "Si", "other"),
)

_TOKEN = re.compile(r"\[[^]]+]|Cl|Br|%\d\d|.")
_BRACKETED = re.compile(r"\[\d*([A-Za-z][a-z]?)@*(H\d?)?([-+]?)")
_VALENCE = {"B": 3, "C": 4, "N": 3, "O": 2, "P": 3, "S": 2, "F": 1, "Cl": 1, "Br": 1, "I": 1}
_BONDS = {"=": 2, "#": 3}


@dataclass(eq=False)
class _Atom:
    element: str
    stated_hydrogens: int | None = None
    is_charged: bool = False
    is_aromatic: bool = False
    in_ring: bool = False
    parent: "_Atom | None" = None
    bonds: "dict[_Atom, int]" = field(default_factory=dict)

    @property
    def hydrogens(self) -> int:
        implied = self.stated_hydrogens
        if implied is None:
            implied = _VALENCE.get(self.element, 0) - sum(self.bonds.values()) - self.is_aromatic
        return max(implied, 0) + sum(other.element == "H" for other in self.bonds)

    @property
    def is_saturated(self) -> bool:
        return not self.is_aromatic and max(self.bonds.values(), default=1) == 1

    @property
    def is_acyl(self) -> bool:
        """Whether it has a double bond to oxygen."""
        return any(other.element == "O" and order == 2 for other, order in self.bonds.items())

    def lineage(self) -> "set[_Atom]":
        return {self} | (self.parent.lineage() if self.parent else set())


def groups(smiles: str) -> Counter[str]:
    """How many there are of each kind of atom with its hydrogens, of rings and of ions.

    >>> dict(+groups("CC(=O)OCC"))
    {'CH3': 2, 'C=': 1, 'O=': 1, 'O ester': 1, 'CH2': 1}
    """
    atoms, rings = _parse(smiles)
    counts = Counter(_kind(atom) for atom in atoms if atom.element != "H")
    counts["ring"] = rings
    counts["ion"] = smiles.count(".")  # a salt is written in parts, with or without charges
    return counts


def alkane_carbons(component: Component) -> int:
    """The number of carbon atoms of an n-alkane; zero for any other compound."""
    smiles = component.identity.smiles
    return len(smiles) if set(smiles) == {"C"} else 0


def hydrogen_donors(component: Component) -> int:
    """The number of OH and NH groups. Water counts as two."""
    smiles = component.identity.smiles
    counts = groups(smiles)
    return sum(counts[group] for group in ("OH", "OH acid", "NH", "NH2")) + (smiles == "O")


def _kind(atom: _Atom) -> str:
    hydrogens = atom.hydrogens
    beside_acyl = any(other.is_acyl for other in atom.bonds)
    match atom.element:
        case "C" if atom.is_saturated and atom.in_ring and hydrogens == 2:
            return "CH2 ring"
        case "C" if atom.is_saturated:
            return ("C", "CH", "CH2", "CH3")[min(hydrogens, 3)]
        case "C" if atom.in_ring and not atom.is_acyl:
            return "CH= ring" if hydrogens else "C= ring"
        case "C":
            return "CH=" if hydrogens else "C="
        case "O" if not atom.is_saturated or atom.is_charged:
            return "O="
        case "O" if hydrogens:
            return "OH acid" if beside_acyl else "OH"
        case "O":
            return "O ester" if beside_acyl else "O"
        case "N" if atom.is_acyl:
            return "N nitro"
        case "N" if not atom.is_saturated:
            return "N=" if atom.in_ring else "N nitrile"
        case "N" if beside_acyl:
            return "N amide"
        case "N":
            return ("N", "NH", "NH2")[min(hydrogens, 2)]
        case "F" | "Cl" | "Br" | "I" | "S" | "P" | "Si":
            return atom.element
    return "other"


def _parse(smiles: str) -> tuple[list[_Atom], int]:
    """The atoms with their bonds, and the number of rings."""
    atoms: list[_Atom] = []
    branches: list[_Atom | None] = []
    opened: dict[str, tuple[_Atom, int]] = {}
    last, order, rings = None, 1, 0
    for token in _TOKEN.findall(smiles):
        if token == "(":
            branches.append(last)
        elif token in ").":
            last = branches.pop() if token == ")" else None
        elif token in "-=#:/\\":
            order = _BONDS.get(token, 1)
        elif last and token[-1].isdigit():
            if token in opened:
                first, first_order = opened.pop(token)
                _close_ring(first, last, max(order, first_order))
                rings += 1
            else:
                opened[token] = (last, order)
            order = 1
        else:
            atoms.append(atom := _atom(token))
            if last:
                atom.parent, atom.bonds[last], last.bonds[atom] = last, order, order
            last, order = atom, 1
    return atoms, rings


def _atom(token: str) -> _Atom:
    if not (inside := _BRACKETED.match(token)):
        return _Atom(token.capitalize(), is_aromatic=token.islower())
    element, hydrogens, charge = inside.groups()
    count = int(hydrogens[1:] or 1) if hydrogens else 0
    return _Atom(element.capitalize(), count, bool(charge), element.islower())


def _close_ring(first: _Atom, last: _Atom, order: int) -> None:
    """The ring is the two atoms' paths up to where their lineages meet."""
    first.bonds[last] = last.bonds[first] = order
    for atom in first.lineage() ^ last.lineage():
        atom.in_ring = True
        if atom.parent:
            atom.parent.in_ring = True
