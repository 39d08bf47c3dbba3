# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def read(
    *,
    path: FileLike,
    block: Text | None = ...,
    merge_types: bool = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """The structure in a file, in the cell as written.

    It reads CIF, magnetic CIF, POSCAR, extended XYZ, XSF, the input and output of pw.x, and the input of ABINIT, CASTEP and FHI-aims. The file may be compressed.

    Parameters
    ----------
    path
        The file. Its content tells its format.
    block
        The name of a CIF's data block; the first with atoms unless given.
    merge_types
        Whether types of one element, such as a POSCAR's `Fe Fe` or pw.x's `O1` and `O2`, become one species.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    structure
        The structure.
    summary
        Its formula, cell and first atoms."""

def write(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    format: Literal['poscar', 'cif', 'xyz'] = ...,
    primitive: bool = ...,
    symprec: Real | None = ...,
    cache: bool | PathName = ...,
) -> _Write:
    """A structure as a POSCAR, a CIF in P1, or extended XYZ.

    Parameters
    ----------
    structure
        The structure, in three dimensions.
    format
        The format. A POSCAR has the atoms grouped by species.
    primitive
        Whether to write the standard primitive cell, with the symmetry made exact, in place of the given one.
    symprec
        With `primitive`, how far an atom may be from its image, in Å; 1e-3 unless given.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    file
        The file.
    magmom
        For a POSCAR of a structure with moments, their line for the INCAR.
    summary
        The file's text."""

def supercell(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    supercell: Items,
    cache: bool | PathName = ...,
) -> _Read:
    """A structure repeated to fill a supercell.

    Parameters
    ----------
    structure
        The structure, in any dimension.
    supercell
        The integer matrix M of the new vectors M · lattice, or its diagonal.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    structure
        The structure.
    summary
        Its formula, cell and first atoms."""

def symmetry(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    symprec: Real | None = ...,
    cache: bool | PathName = ...,
) -> _Symmetry:
    """The space group of a structure or, if it has moments, its magnetic space group.

    Parameters
    ----------
    structure
        The structure, in three dimensions.
    symprec
        How far an atom may be from its image, in Å; 1e-3 for a structure unless given.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    number
        The ITA number; with moments, that with which the BNS number begins.
    symbol
        The short Hermann–Mauguin symbol of that number.
    bns
        With moments, the BNS number.
    uni
        With moments, the UNI number.
    point_group
        The point group of `operations`.
    operations
        The operations that keep the given cell's lattice, in its basis, with its centring translations.
    transform
        ITA's (P, p) from the given cell to the default setting.
    primitive
        The standard primitive cell, with the symmetry made exact.
    conventional
        The standard conventional cell, with the symmetry made exact.
    sites
        One row for each orbit of atoms; null, with a warning, if symprec is too large to tell them apart.
    summary
        The group, its sites and its operations."""

class _Read(Record):
    structure: _ReadStructure
    summary: str

class _Write(Record):
    file: File
    magmom: str | None
    summary: str

class _Symmetry(Record):
    number: int
    symbol: str
    bns: str | None
    uni: int | None
    point_group: str | None
    operations: Table[_SymmetryOperations]
    transform: str
    primitive: _ReadStructure
    conventional: _ReadStructure
    sites: Table[_SymmetrySites] | None
    summary: str

class _ReadStructure(Record):
    lattice: NDArray[np.float64]
    positions: NDArray[np.float64]
    species: list[str]
    magmoms: Any | None

class _SymmetryOperations(Record):
    rotation: NDArray[np.int64]
    translation: NDArray[np.float64]
    antiunitary: bool

class _SymmetrySites(Record):
    species: str
    atoms: NDArray[np.int64]
    multiplicity: int
    wyckoff: str
    site_symmetry: str
    position: NDArray[np.float64]
