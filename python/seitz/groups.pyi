# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def wyckoff(
    *,
    group: Text | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    symprec: Real | None = ...,
    operations: Items | None = ...,
    transform: Text | None = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    cache: bool | PathName = ...,
) -> _Wyckoff:
    """A group's Wyckoff positions, the general one first.

    A magnetic group has the letters and site symmetries of the space group that is left without its primes.

    Parameters
    ----------
    group
        An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or `Fd-3m:1` brings its own setting.
    structure
        In place of `group`: a structure in any cell. Its group is taken in the default setting.
    symprec
        How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
    operations
        In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
    transform
        Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. The site symmetries stay oriented as in the default one.
    spinor
        Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
    time_reversal
        Whether time reversal is added to the group, which makes it grey.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    positions
        From the general position to `a`.
    summary
        The same, as text."""

def splitting(
    *,
    group: Text | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    symprec: Real | None = ...,
    operations: Items | None = ...,
    subgroup: Text,
    transform: Text | None = ...,
    index: Integer | None = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    cache: bool | PathName = ...,
) -> _Splitting:
    """How each Wyckoff position of a group splits in a subgroup.

    Parameters
    ----------
    group
        An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or `Fd-3m:1` brings its own setting.
    structure
        In place of `group`: a structure in any cell. Its group is taken in the default setting.
    symprec
        How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
    operations
        In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
    subgroup
        The subgroup's number or symbol.
    transform
        The subgroup's cell in the group's. Without it, the subgroup has the group's own cell if it can, and is otherwise searched for.
    index
        The subgroup's index, for that search; by default the least.
    spinor
        Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
    time_reversal
        Whether time reversal is added to the group, which makes it grey.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    index
        The subgroup's index.
    transform
        Its cell in the group's.
    splittings
        One row for each position of the group.
    summary
        The same, as text."""

def subgroups(
    *,
    group: Text | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    symprec: Real | None = ...,
    operations: Items | None = ...,
    transform: Text | None = ...,
    max_index: Integer = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    cache: bool | PathName = ...,
) -> _Subgroups:
    """A group's maximal subgroups, one from each conjugacy class.

    Parameters
    ----------
    group
        An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or `Fd-3m:1` brings its own setting.
    structure
        In place of `group`: a structure in any cell. Its group is taken in the default setting.
    symprec
        How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
    operations
        In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
    transform
        Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. The subgroups' cells are then in that setting.
    max_index
        The highest index of a subgroup that loses translations. Those beyond 4 are isomorphic to the group, and never end.
    spinor
        Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
    time_reversal
        Whether time reversal is added to the group, which makes it grey.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    subgroups
        Those of kind t first, and then by index.
    summary
        The same, as text."""

def chains(
    *,
    group: Text | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    symprec: Real | None = ...,
    operations: Items | None = ...,
    subgroup: Text,
    index: Integer | None = ...,
    transform: Text | None = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    cache: bool | PathName = ...,
) -> _Chains:
    """Every chain of maximal subgroups from a group to one type of subgroup, and the classes that they end in.

    Parameters
    ----------
    group
        An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or `Fd-3m:1` brings its own setting.
    structure
        In place of `group`: a structure in any cell. Its group is taken in the default setting.
    symprec
        How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
    operations
        In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
    subgroup
        The subgroup's number or symbol.
    index
        Its index, lost translations included; by default the least that has any.
    transform
        The subgroup's cell in the group's, as `modes.decompose` gives it. Only the chains to its class are then listed.
    spinor
        Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
    time_reversal
        Whether time reversal is added to the group, which makes it grey.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    index
        The subgroup's index.
    classes
        The subgroups of that type and index, one from each conjugacy class.
    chains
        The chains, through one of each class of maximal subgroups at each step. `plot.chains` draws them.
    summary
        The classes, and the chains of types."""

def tensor(
    *,
    group: Text | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    symprec: Real | None = ...,
    operations: Items | None = ...,
    point_group: Text | None = ...,
    tensor: Text,
    spinor: bool = ...,
    time_reversal: bool = ...,
    cache: bool | PathName = ...,
) -> _Tensor:
    """The form of a property tensor under a point group, a space group or a magnetic group.

    x lies along a and z along c of your setting, or of your structure if its cell is a conventional one; `axes` says which. A space group has no time reversal unless it is added.

    Parameters
    ----------
    group
        An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or `Fd-3m:1` brings its own setting.
    structure
        In place of `group`: a structure in any cell. Its group is taken in the default setting.
    symprec
        How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
    operations
        In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
    point_group
        In place of `group`: a point group, as `m-3m` or `Oh`.
    tensor
        Jahn's symbol, such as `aeV[V2]`; or polarisation, magnetisation, dielectric, conductivity, gyration, magnetoelectric, piezoelectric, piezomagnetic, elastic or photoelastic.
    spinor
        Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
    time_reversal
        Whether time reversal is added to the group, which makes it grey.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    rank
        The number of indices.
    free_parameters
        The number of independent constants.
    axes
        The cell whose c is along z and whose a is towards x, in the default cell.
    components
        The components that need not be zero.
    basis
        The tensor of each free parameter, flattened with its last index fastest.
    summary
        The components, gathered by value."""

class _Wyckoff(Record):
    positions: Table[_WyckoffPositions]
    summary: str

class _Splitting(Record):
    index: int
    transform: str
    splittings: Table[_SplittingSplittings]
    summary: str

class _Subgroups(Record):
    subgroups: Table[_SubgroupsSubgroups]
    summary: str

class _Chains(Record):
    index: int
    classes: Table[_ChainsClasses]
    chains: Table[_ChainsChains]
    summary: str

class _Tensor(Record):
    rank: int
    free_parameters: int
    axes: str
    components: Table[_TensorComponents]
    basis: NDArray[np.float64]
    summary: str

class _WyckoffPositions(Record):
    letter: str
    multiplicity: int
    site_symmetry: str
    free_parameters: int
    coordinates: list[str]

class _SplittingSplittings(Record):
    position: str
    point: str
    parts: Table[_SplittingSplittingsParts]

class _SubgroupsSubgroups(Record):
    kind: str
    number: int
    symbol: str
    index: int
    conjugates: int
    transform: str

class _ChainsClasses(Record):
    transform: str
    conjugates: int
    chains: int

class _ChainsChains(Record):
    symbols: list[str]
    indices: NDArray[np.int64]
    transforms: list[str]
    class_: int

class _TensorComponents(Record):
    indices: str
    value: str

class _SplittingSplittingsParts(Record):
    position: str
    site_symmetry: str
    point: str
