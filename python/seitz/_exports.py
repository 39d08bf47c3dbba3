"""Results as other libraries' objects. Each library is imported when it is asked for."""

import re
from importlib import import_module
from typing import Any, Protocol

import numpy as np

from ._messages import Error, warn
from ._species import ELEMENTS, SPECIES_ARRAY, commonest, element_of, element_shares, occupants


class Fields(Protocol):
    """What is needed of a record or a table."""

    def __contains__(self, name: object) -> bool: ...
    def __getitem__(self, name: str) -> Any: ...
    def keys(self) -> list[str]: ...
    def to_dict(self) -> dict[str, Any]: ...


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        raise Error(f"this needs another package: pip install {name.partition('.')[0]}") from error


def _fields(record: Fields, what: str, *names: str) -> list[Any]:
    if not all(name in record for name in names):
        raise Error(f"this is not {what}; its fields are {', '.join(record.keys())}")
    return [record[name] for name in names]


def _crystal(structure: Fields) -> list[Any]:
    parts = _fields(structure, "a structure", "lattice", "positions", "species", "magmoms")
    if len(parts[0]) != 3:
        raise Error(f"the structure has {len(parts[0])} dimensions, and three are needed")
    return parts


def _warn_of_dummies(species: list[str]) -> None:
    if names := sorted({name for name in species if name != "X" and "X" in element_shares(name)}):
        warn(f"these species are no elements, and become the dummy X: {', '.join(names)}")


def to_ase(structure: Fields) -> Any:
    lattice, positions, species, moments = _crystal(structure)
    _warn_of_dummies(species)
    shares = {name: element_shares(name) for name in species}
    symbols = [commonest(shares[name])[0] for name in species]
    atoms = _library("ase").Atoms(symbols, scaled_positions=positions, cell=lattice, pbc=True, magmoms=moments)
    if any(map(occupants, shares)):
        warn("ASE has one element on each site; the occupancies are in `atoms.info['occupancy']`")
        atoms.info["occupancy"] = {str(kind): parts for kind, parts in enumerate(shares.values())}
        atoms.new_array("spacegroup_kinds", np.array([list(shares).index(name) for name in species]))
    if symbols != species:
        atoms.new_array(SPECIES_ARRAY, np.array(species))
    return atoms


def to_pymatgen(structure: Fields) -> Any:
    def kind(name: str) -> Any:
        is_ion = re.fullmatch(r"[A-Z][a-z]?\d*[+-]", name)
        return name if is_ion else occupants(name) or element_of(name)

    lattice, positions, species, moments = _crystal(structure)
    _warn_of_dummies(species)
    properties = {} if moments is None else {"magmom": moments.tolist()}
    if any(name not in ELEMENTS and kind(name) == element_of(name) for name in species):
        properties[SPECIES_ARRAY] = species
    return _library("pymatgen.core").Structure(
        lattice, list(map(kind, species)), positions.copy(), site_properties=properties or None, labels=species
    )


def _hoppings(model: Fields) -> tuple[Any, Any, Any, list[tuple[complex, int, int, list[int]]]]:
    lattice, orbitals, onsite, table = _fields(
        model, "a tight-binding model", "lattice", "orbitals", "onsite", "hoppings"
    )
    if "position" in model and model["position"] is not None:
        warn("the position operator is left out; only the orbitals' places are kept")
    columns = [table[name].tolist() for name in ("amplitude", "from", "to", "cell")] if len(table) else []
    return lattice, orbitals.copy(), onsite.tolist(), list(zip(*columns, strict=True))


def to_pythtb(model: Fields) -> Any:
    lattice, orbitals, onsite, hoppings = _hoppings(model)
    if lattice is None:
        raise Error("PythTB needs the model's lattice; give `tb.model` its `win` or `lattice`")
    if np.linalg.det(lattice) < 0:
        raise Error("PythTB needs a right-handed lattice; swap two of its vectors")
    pythtb = _library("pythtb")
    dimension = len(lattice)
    if hasattr(pythtb, "TBModel"):
        made = pythtb.TBModel(pythtb.Lattice(lattice.copy(), orbitals, periodic_dirs=list(range(dimension))))
        for hopping in hoppings:
            made.set_hop(*hopping)
    else:
        made = pythtb.tb_model(dimension, dimension, lattice, orbitals)
        # Its `set_hop` searches all the earlier hoppings, which takes hours for a Wannier model.
        made._hoppings = [[amplitude, start, end, np.array(cell)] for amplitude, start, end, cell in hoppings]
    made.set_onsite(onsite)
    return made


def to_tbmodels(model: Fields) -> Any:
    lattice, orbitals, onsite, hoppings = _hoppings(model)
    return _library("tbmodels").Model.from_hop_list(
        hop_list=hoppings,
        on_site=onsite,
        pos=orbitals,
        uc=lattice,
        size=len(onsite),
        dim=orbitals.shape[1],
        contains_cc=False,
    )


def to_sympy(record: Fields) -> Any:
    sympy = _library("sympy")
    momenta = sympy.symbols("k_x k_y k_z")
    if "sympy" in record:
        formula = sympy.sympify(record["sympy"])
        return formula.xreplace(dict(zip(sympy.symbols("kx ky kz"), momenta, strict=True)))
    size, terms = _fields(record["model"] if "model" in record else record, "a k·p model", "dim", "terms")
    total = sympy.zeros(size)
    for term in terms:
        fields = map(sympy.Symbol, term["components"]) if term["components"] else [1] * len(term["monomials"])
        for powers, matrix, field in zip(term["monomials"].tolist(), term["matrices"], fields, strict=True):
            monomial = sympy.Mul(*(k**power for k, power in zip(momenta, powers, strict=True)))
            total += sympy.Matrix(matrix) * (sympy.Symbol(term["name"]) * field * monomial)
    return total


def to_pandas(named: Fields) -> Any:
    def cells(column: Any) -> Any:
        is_nested = hasattr(column, "keys") or isinstance(column, np.ndarray) and column.ndim > 1
        return list(column) if is_nested else column

    columns = {name: cells(column) for name, column in named.to_dict().items()}
    lengths = {len(column) if isinstance(column, list | np.ndarray) else None for column in columns.values()}
    if None in lengths or len(lengths) > 1:
        raise Error(f"this is not a table; take one of its fields: {', '.join(columns)}")
    return _library("pandas").DataFrame(columns)
