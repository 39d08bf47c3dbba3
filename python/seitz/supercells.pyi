# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def enumerate(
    *,
    lattice: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    sizes: Integers,
    unit: Literal['cells', 'sites'] = ...,
    unique: bool = ...,
    symprec: Real | None = ...,
    cache: bool | PathName = ...,
) -> _Enumerate:
    """Lists the supercells of given sizes, one for each class under the lattice's point group.

    Parameters
    ----------
    lattice
        A lattice of any dimension. A structure's atoms count for symmetry.
    sizes
        The numbers of cells, or of sites.
    unit
        What `sizes` counts. Only the numbers of sites that fill whole cells are taken; a supercell's `size` is always in cells.
    unique
        False lists every supercell, not one of each class.
    symprec
        How far an atom may be from its image, in Å; 0.001 for a structure.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    supercells
        The supercells, by size.
    counts
        How many there are of each size."""

def normal_form(
    *,
    matrix: Items,
    cache: bool | PathName = ...,
) -> _NormalForm:
    """Gives the Hermite and Smith normal forms of an integer matrix, exactly, with their transforms.

    Parameters
    ----------
    matrix
        A square matrix that is not singular.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    hnf
        Lower triangular, with each entry below the diagonal in [0, its column's diagonal entry).
    snf
        The Smith form's diagonal.
    hnf_transform
        hnf = hnf_transform · matrix.
    left
        diag(snf) = left · matrix · right.
    right
        See `left`."""

def reduce(
    *,
    lattice: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    method: Literal['minkowski', 'lll'] = ...,
    cache: bool | PathName = ...,
) -> _Reduce:
    """Finds a short basis of a lattice, and its point group.

    Parameters
    ----------
    lattice
        A lattice of any dimension.
    method
        Minkowski's basis is the shortest; LLL's is nearly so.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    lattice
        The short basis, as rows.
    transform
        new = transform · old.
    aligned
        The short basis, rotated to be lower triangular.
    operations
        The lattice's point group, in the short basis. Null, with a warning, if it is too large to list."""

def compare(
    *,
    first: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    second: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    cache: bool | PathName = ...,
) -> _Compare:
    """Tells how two lattices are related, whatever bases they are given in.

    Parameters
    ----------
    first
        A lattice.
    second
        Another of the same dimension.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    same
        They have the same points.
    first_in_second
        Every point of the first is one of the second.
    second_in_first
        Every point of the second is one of the first.
    congruent
        A rotation or reflection takes one to the other."""

def decorate(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    sizes: Integers,
    substitute: Fields = ...,
    concentrations: Fields = ...,
    spins: Fields = ...,
    symprec: Real | None = ...,
    vacuum: Literal['a', 'b', 'c', 'none', 'auto'] = ...,
    cache: bool | PathName = ...,
) -> _Decorate:
    """Lists every derivative structure: each distinct way to put species, vacancies or spins on a parent's supercells.

    One that repeats with a smaller cell is left out. `supercells.build` turns a row into a structure.

    Parameters
    ----------
    structure
        The parent structure.
    sizes
        The numbers of primitive cells.
    substitute
        For species of the parent, those that may take their sites, such as {Cu: [Cu, Au], O: [O, vacancy]}.
    concentrations
        The least and the greatest share that a species has of the sites open to it, such as {Au: [0, 0.25]}.
    spins
        The species that come with a moment up and down, and its size, such as {Fe: 2.2}. Orders that differ by reversing every moment count once.
    symprec
        How far an atom may be from its image, in Å; 0.001 for a structure.
    vacuum
        The cell vector that crosses a sheet's vacuum, which is recognised by default. A sheet gets only the supercells of its plane; `none` gives those of the stack.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    structures
        Each distinct structure once, by size.
    counts
        How many there are of each size.
    species
        The species that are counted in each row.
    alloy
        What `supercells.build` needs beside a row.
    summary
        The counts, as text."""

def order(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    supercell: Items,
    composition: Fields = ...,
    sample: Integer | None = ...,
    seed: Integer = ...,
    charges: Fields | None = ...,
    top: Integer | None = ...,
    symprec: Real | None = ...,
    split_distance: Real = ...,
    round: bool = ...,
    cache: bool | PathName = ...,
) -> _Order:
    """Counts and lists the distinct arrangements of one composition in one supercell.

    `supercells.build` turns a row into a structure.

    Parameters
    ----------
    structure
        The parent structure. Its partial occupancies give the composition of their sites.
    supercell
        The integer matrix M of the vectors M · lattice, or its diagonal.
    composition
        For species, labels or Wyckoff positions of the parent, how many of their sites in the supercell each species takes, such as {Na: {Na: 31, vacancy: 1}} or {O 4c: {O: 3, F: 1}}.
    sample
        How many to draw at random if there are more; 0 gives only the count.
    seed
        The seed of that sample, or of the search for `top`.
    charges
        Every species' charge, to rank the arrangements by their Ewald energy.
    top
        How many to keep; with `charges`, those of the lowest energy, which are found by simulated annealing if there are too many to list.
    symprec
        How far an atom may be from its image, in Å; 0.001 for a structure.
    split_distance
        Partly filled positions closer than this, in Å, are alternatives for one atom.
    round
        Whether occupancies are rounded to the nearest whole atoms; with `charges`, to the nearest that are neutral.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    count
        How many distinct arrangements there are, by Pólya's theorem, whether or not they are all listed; null, with a warning, if counting them is past its limit.
    structures
        The distinct arrangements; with `charges`, the lowest first.
    species
        The species that are counted in each row.
    alloy
        What `supercells.build` needs beside a row.
    composition
        What was put on the sites.
    charge
        With `charges`: the supercell's net charge.
    summary
        The count, the composition and the first rows, as text."""

def build(
    *,
    alloy: Fields,
    row: Fields,
    cache: bool | PathName = ...,
) -> _Build:
    """Turns a row of `supercells.decorate` or `supercells.order` into a structure.

    Parameters
    ----------
    alloy
        That step's `alloy`.
    row
        One row of its `structures`.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    structure
        The structure, without its vacancies."""

def defect(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    atoms: Integers,
    symprec: Real | None = ...,
    cache: bool | PathName = ...,
) -> _Defect:
    """Finds the supercell in which a defect is farthest from its images, for a range of atom counts.

    Parameters
    ----------
    structure
        The structure, best in a primitive cell.
    atoms
        The numbers of atoms that the supercell may have, such as 50..120.
    symprec
        How far an atom may be from its image, in Å; 0.001 for a structure.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    supercell
        The supercell's matrix. Of those that tie it is the smallest, and then the most symmetric.
    atoms
        Its number of atoms.
    distance
        The distance between a defect and its nearest image, in Å.
    structure
        The structure in that supercell.
    summary
        The same, as text."""

def quasirandom(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    supercell: Items | None = ...,
    size: Integer | None = ...,
    composition: Fields = ...,
    round: bool = ...,
    charges: Fields | None = ...,
    cutoffs: Items | None = ...,
    steps: Integer | None = ...,
    seed: Integer = ...,
    symprec: Real | None = ...,
    split_distance: Real = ...,
    cache: bool | PathName = ...,
) -> _Quasirandom:
    """Finds a special quasirandom structure: an arrangement whose near correlations are those of the random alloy.

    Parameters
    ----------
    structure
        The parent structure. Its partial occupancies give the composition of their sites.
    supercell
        The integer matrix M of the vectors M · lattice, or its diagonal.
    size
        In its place, a number of cells. The most compact supercells of that size are tried.
    composition
        For species, labels or Wyckoff positions of the parent, how many of their sites in the supercell each species takes, such as {Cu: {Cu: 24, Au: 8}}.
    round
        Whether occupancies are rounded to the nearest whole atoms; with `charges`, to the nearest that are neutral.
    charges
        Every species' charge.
    cutoffs
        The longest distance within a pair, a triplet and a quadruplet, in Å, as far as they are wanted. By default, pairs reach 2.05 times the spacing of the mixed sites and triplets 1.45 times.
    steps
        How many swaps of two atoms to try; by default 10,000 for each site that may change.
    seed
        The seed of the search.
    symprec
        How far an atom may be from its image, in Å; 0.001 for a structure.
    split_distance
        Partly filled positions closer than this, in Å, are alternatives for one atom.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    structure
        The best arrangement that was found, without its vacancies.
    supercell
        Its supercell's matrix.
    composition
        What was put on the sites.
    charge
        With `charges`: the supercell's net charge.
    cutoffs
        The cutoffs that were used, in Å.
    correlations
        The correlations, by order and then by diameter.
    mismatch
        The sum of their distances from those of the random alloy.
    matched_distance
        The distance up to which all pairs have exactly the random alloy's correlations, in Å.
    summary
        The composition, and the largest error of each class of clusters."""

class _Enumerate(Record):
    supercells: Table[_EnumerateSupercells]
    counts: Table[_EnumerateCounts]

class _NormalForm(Record):
    hnf: list[list[Any]]
    snf: list[Any]
    hnf_transform: list[list[Any]]
    left: list[list[Any]]
    right: list[list[Any]]

class _Reduce(Record):
    lattice: NDArray[np.float64]
    transform: NDArray[np.int64]
    aligned: NDArray[np.float64]
    operations: Table[_ReduceOperations] | None

class _Compare(Record):
    same: bool
    first_in_second: bool
    second_in_first: bool
    congruent: bool

class _Decorate(Record):
    structures: Table[_DecorateStructures]
    counts: Table[_DecorateCounts]
    species: list[str]
    alloy: _DecorateAlloy
    summary: str

class _Order(Record):
    count: Any
    structures: Table[_DecorateStructures]
    species: list[str]
    alloy: _DecorateAlloy
    composition: Table[_OrderComposition]
    charge: float | None
    summary: str

class _Build(Record):
    structure: _BuildStructure

class _Defect(Record):
    supercell: NDArray[np.int64]
    atoms: int
    distance: float
    structure: _BuildStructure
    summary: str

class _Quasirandom(Record):
    structure: _BuildStructure
    supercell: NDArray[np.int64]
    composition: Table[_OrderComposition]
    charge: float | None
    cutoffs: NDArray[np.float64]
    correlations: Table[_QuasirandomCorrelations]
    mismatch: float
    matched_distance: float
    summary: str

class _EnumerateSupercells(Record):
    size: int
    hnf: NDArray[np.int64]
    snf: NDArray[np.int64]
    matrix: NDArray[np.int64]
    multiplicity: int
    point_group: str

class _EnumerateCounts(Record):
    size: int
    all: int
    unique: int

class _ReduceOperations(Record):
    rotation: NDArray[np.int64]
    translation: NDArray[np.float64]
    antiunitary: bool

class _DecorateStructures(Record):
    size: int
    supercell: int
    code: NDArray[np.int64]
    counts: NDArray[np.int64]
    multiplicity: int | None
    energy: float | None

class _DecorateCounts(Record):
    size: int
    count: int

class _DecorateAlloy(Record):
    parent: _BuildStructure
    sublattices: Table[_DecorateAlloySublattices]
    supercells: NDArray[np.int64]

class _OrderComposition(Record):
    site: str
    sites: int
    species: str
    count: int
    expected: float | None

class _BuildStructure(Record):
    lattice: NDArray[np.float64]
    positions: NDArray[np.float64]
    species: list[str]
    magmoms: Any | None

class _QuasirandomCorrelations(Record):
    cluster: int
    order: int
    diameter: float
    multiplicity: int
    functions: NDArray[np.int64]
    value: float
    random: float

class _DecorateAlloySublattices(Record):
    atoms: NDArray[np.int64]
    species: list[str]
    moments: NDArray[np.float64]
