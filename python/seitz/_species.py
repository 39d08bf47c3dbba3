"""The names of species, as the readers give them: `Fe`, `Fe1`, `Fe0.25Ni0.75` or `Fe(2+)0.5Fe(3+)0.5`."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

# The array of ASE, or the site property of pymatgen, that keeps a name which is more than an element.
SPECIES_ARRAY = "seitz_species"
ELEMENTS = """
H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru
Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At
Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
""".split()

_OCCUPANT = re.compile(r"([A-Z][a-z]?)(?:\((\d+[+-])\))?(\d+(?:\.\d+)?)")


def element_of(label: str) -> str:
    """The element with which a label such as `Fe2` or `Fe3+` begins; `X` if there is none."""
    return next((label[:length] for length in (2, 1) if label[:length] in ELEMENTS), "X")


def occupants(species: str) -> dict[str, float] | None:
    """The share of each occupant of a composition, such as `Fe` or `Fe2+`; None for any other name."""
    if "." not in species or _OCCUPANT.sub("", species):
        return None
    return {element + charge: float(share) for element, charge, share in _OCCUPANT.findall(species)}


def element_shares(species: str) -> dict[str, float]:
    """How much of each element a species has."""
    shares: dict[str, float] = {}
    for occupant, share in (occupants(species) or {species: 1.0}).items():
        shares[element_of(occupant)] = shares.get(element_of(occupant), 0.0) + share
    return shares


def commonest(shares: Mapping[str, float]) -> list[str]:
    """The elements with the largest share. ASE puts one of them on the site."""
    return [element for element, share in shares.items() if share == max(shares.values())]


def mixture(shares: Mapping[str, float]) -> str:
    """The name of a site with these occupants. Charges are named where one element has two."""
    parts = [(*_split_charge(occupant), share) for occupant, share in sorted(shares.items())]
    if len(parts) == 1 and parts[0][2] == 1:
        return parts[0][0]
    counts = Counter(element for element, _, _ in parts)
    name = ""
    for element, charge, share in parts:
        name += f"{element}({charge})" if counts[element] > 1 and charge else element
        name += np.format_float_positional(share, 6, trim="0")
    return name


def _split_charge(occupant: str) -> tuple[str, str]:
    """`Fe` and `2+` for `Fe2+`; `Na` and `1+` for `Na+`."""
    found = re.fullmatch(r"([A-Za-z]+)([\d.]*)([+-])", occupant)
    if not found:
        return occupant, ""
    return found[1], (found[2] or "1") + found[3]
