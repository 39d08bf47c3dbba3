# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def model(
    *,
    path: FileLike | None = ...,
    wsvec: FileLike | None = ...,
    win: FileLike | None = ...,
    centres: FileLike | None = ...,
    r: FileLike | None = ...,
    projections: Text | Items | None = ...,
    spinor: bool | None = ...,
    spin_order: Literal['auto', 'interleaved', 'blocks'] | None = ...,
    lattice: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    t: Real | Items | None = ...,
    orbitals: Items | None = ...,
    onsite: Items | None = ...,
    hoppings: Items | None = ...,
    position: Items | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    characters: Items | None = ...,
    symprec: Real | None = ...,
    amn: FileLike | None = ...,
    u: FileLike | None = ...,
    u_dis: FileLike | None = ...,
    eig: FileLike | None = ...,
    cache: bool | PathName = ...,
) -> _Model:
    """Builds a model from Wannier90's files, from its hoppings, or from a lattice and a hopping for each shell.

    Wherever a `model` is taken, so is a record of these parameters, or the path alone.

    Parameters
    ----------
    path
        A Wannier90 _hr.dat or _tb.dat file.
    wsvec
        Its _wsvec.dat, which changes the bands between grid points.
    win
        Its .win file, for the cell, the atoms and the projections.
    centres
        Its _centres.xyz, for the orbitals' places.
    r
        Its _r.dat, for the position operator.
    projections
        Lines in Wannier90's syntax, such as [\"Bi: p\", \"Se: p\"], in place of those of `win`.
    spinor
        Whether the functions have spin; by default `win` or their count tells.
    spin_order
        Whether spins are listed as ↑↓↑↓ or as ↑↑↓↓; `auto`, the default, takes whichever keeps the symmetry.
    lattice
        A lattice or structure of up to three dimensions; with `path`, the cell where `win` lacks it.
    t
        The hopping of each shell of neighbours; the amplitude is −t.
    orbitals
        Each orbital's fractional position; by default one orbital on each site.
    onsite
        Each orbital's energy; zero by default.
    hoppings
        The hoppings. The conjugate of each is implied, and must not be given.
    position
        What the position operator adds to the orbitals' places: the elements of x, y and z in Å, listed as hoppings are.
    structure
        The crystal, for symmetry; by default the orbitals' places.
    characters
        What each orbital is, for symmetry: a name of Wannier90's such as s, px or sp3-1, with ↑ or ↓ after it for spin. All s by default.
    symprec
        How far two distances in one shell may differ, in Å; 0.001 for a structure.
    amn
        The run's .amn. With `u`, the functions are turned back onto their projections.
    u
        Its _u.mat, from write_u_matrices.
    u_dis
        Its _u_dis.mat, if it has more bands than functions.
    eig
        Its .eig, which `u_dis` needs if `win` sets dis_win_min.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back.
    description
        What was found of a Wannier model's orbitals and symmetry; null for a typed model.
    periodic_axes
        The lattice vectors along which hoppings lead on, counted from 0: two for a sheet, and one for a wire."""

def bands(
    *,
    model: FileLike | Fields | ModelLike,
    kpoints: Fields | Items,
    supercell: Items | None = ...,
    eigenvectors: bool = ...,
    weights: bool = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Gives a model's bands, or those of a supercell, at k-points.

    Parameters
    ----------
    model
        The model.
    kpoints
        A list of fractional points, a path from `kgrid.path`, or {grid: [n1, n2, n3]}.
    supercell
        Folds the bands into this supercell's zone; k is then dual to the supercell.
    eigenvectors
        Whether to give the eigenvectors.
    weights
        Whether to give the orbital weights.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    energies
        [k, band], ascending.
    eigenvectors
        [k, band, orbital], so each is a row. They are those of the H(k) whose phases hold the orbitals' places. Their gauge is arbitrary.
    weights
        [k, band, orbital]: the squared moduli of the eigenvectors."""

def cluster(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    boundary: Literal['periodic', 'antiperiodic', 'open'] | Real | Items = ...,
    filling: Real = ...,
    cache: bool | PathName = ...,
) -> _Cluster:
    """Gives the levels and the ground state of a finite cluster.

    It holds the cells whose origins lie in [0, 1)^d of the supercell as given.

    Parameters
    ----------
    model
        The model.
    supercell
        The cluster's vectors, as rows.
    boundary
        periodic, antiperiodic, open, or a twist θ in turns, ψ(r + L) = exp(2πiθ) ψ(r). One, or one for each row.
    filling
        The occupied share of the levels.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    sites
        The number of cells times the number of orbitals.
    ground_energy
        The sum of the occupied levels, the last one in part.
    energy_per_site
        ground_energy / sites.
    gap
        The lowest empty level less the highest full one; 0 if one is filled in part, null if all or none are full.
    closed_shell
        Whether the gap is not zero.
    energies
        Every level, ascending."""

def bulk(
    *,
    model: FileLike | Fields | ModelLike,
    filling: Real = ...,
    points: Integer = ...,
    cache: bool | PathName = ...,
) -> _Bulk:
    """Gives the energy per site of the infinite lattice, by a sum over a fine grid.

    Parameters
    ----------
    model
        The model.
    filling
        The occupied share of the levels.
    points
        About how many k-points to use.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    energy_per_site
        The ground energy for each orbital.
    uncertainty
        How much it differs on a grid with half the divisions: an estimate of its error, on the safe side."""

def cluster_levels(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    boundary: Literal['periodic', 'antiperiodic', 'open'] | Real | Items = ...,
    disorder: Real = ...,
    seed: Integer = ...,
    near: Real,
    count: Integer = ...,
    cache: bool | PathName = ...,
) -> _ClusterLevels:
    """Gives the levels nearest to one energy, of a cluster that is too large for `tb.cluster`.

    Parameters
    ----------
    model
        The model.
    supercell
        The cluster's vectors, as rows.
    boundary
        As in `tb.cluster`, but open unless you say otherwise.
    disorder
        Anderson's W: each onsite energy is moved by a random amount from −W/2 to W/2.
    seed
        The same seed gives the same random numbers.
    near
        The energy.
    count
        How many levels; a smaller cluster gives all that it has.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    sites
        The number of cells times the number of orbitals.
    energies
        The levels, ascending. Of a degenerate level at either end, only some copies may be among them.
    uncertainty
        A bound on the error of each."""

def cluster_dos(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    boundary: Literal['periodic', 'antiperiodic', 'open'] | Real | Items = ...,
    disorder: Real = ...,
    seed: Integer = ...,
    energies: Fields | Real | Items | None = ...,
    moments: Integer = ...,
    vectors: Integer | None = ...,
    cache: bool | PathName = ...,
) -> _ClusterDos:
    """Gives the density of states of a cluster of up to millions of sites.

    Parameters
    ----------
    model
        The model.
    supercell
        The cluster's vectors, as rows.
    boundary
        As in `tb.cluster`, but open unless you say otherwise.
    disorder
        Anderson's W: each onsite energy is moved by a random amount from −W/2 to W/2.
    seed
        The same seed gives the same random numbers.
    energies
        Where to give it: a list, or {from, to, points}; by default across all the levels.
    moments
        How many Chebyshev polynomials to expand in. Twice as many resolve twice as much, in twice the time.
    vectors
        How many random vectors to average; by default about a million over the number of sites.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    sites
        The number of cells times the number of orbitals.
    resolution
        The standard deviation to which a level in the middle of the spectrum is smeared.
    vectors
        How many random vectors were averaged. The noise falls as 1/√(sites × vectors).
    energies
        The energies.
    dos
        States for each cell and unit of energy.
    integrated
        States for each cell below each energy."""

def supercell(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    open: Items = ...,
    cache: bool | PathName = ...,
) -> _Supercell:
    """Gives the model of a supercell; with open rows, that of a ribbon, a slab or a flake.

    The model keeps its dimension, and its bands do not depend on k along an open row.

    Parameters
    ----------
    model
        The model.
    supercell
        The supercell's vectors, as rows.
    open
        The rows along which it ends, counted from 0.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def dos(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    energies: Items | None = ...,
    points: Integer = ...,
    method: Literal['tetrahedron', 'gaussian'] = ...,
    width: Real | None = ...,
    filling: Real = ...,
    cache: bool | PathName = ...,
) -> _Dos:
    """Gives the density of states and the Fermi energy.

    Parameters
    ----------
    model
        The model.
    grid
        The divisions of the k-grid.
    energies
        Where to give it, ascending; by default `points` energies that span the bands.
    points
        How many energies span the bands.
    method
        Linear interpolation on simplices, or a Gaussian for each level.
    width
        The Gaussians' standard deviation; by default the mean change of a level between neighbouring k-points.
    filling
        The occupied share of the levels.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    fermi_energy
        Where the filling is reached; in a gap, its middle.
    energies
        The energies.
    dos
        States for each cell and unit of energy.
    integrated
        States for each cell below each energy."""

def topology(
    *,
    model: FileLike | Fields | ModelLike,
    bands: Integers,
    grid: Items | None = ...,
    slice: Real | None = ...,
    mirrors: bool = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Topology:
    """Gives the Berry phase, Wannier centres, Chern number and Z₂ invariant of a set of bands.

    Bands that touch others are refused. A model without hoppings along some axes is a sheet or a wire, unless the grid divides those axes. Z₂ needs Kramers pairs, which the levels show whatever the orbitals are.

    Parameters
    ----------
    model
        The model.
    bands
        The bands, counted from 0.
    grid
        The divisions of the k-grid; by default 24, 48 and 24 along the axes that have hoppings. It is refined where the Berry curvature needs that.
    slice
        In 3D, a value of k₃: only that plane is looked at, as a 2D model. It may lie between two Weyl points.
    mirrors
        Whether to give the mirror Chern numbers, which need to know the orbitals.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    berry_phase
        In 1D, ∮A dk in [0, 2π).
    chern
        In 2D, the Chern number.
    z2
        In 2D the Z₂ invariant, in 3D the strong one; null without time reversal.
    cherns
        In 3D, the Chern numbers of the planes k₁ = 0, k₂ = 0 and k₃ = 0.
    weak
        In 3D, the weak Z₂ invariants: those of the planes k₁, k₂ and k₃ = 1/2.
    wannier_centres
        Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at k₃ = 0. A sheet's vectors are the two that follow its empty axis in cyclic order.
    mirrors
        With `mirrors`, a row for each plane of k that each kind of mirror keeps."""

def symmetric(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    orbitals: Fields,
    shells: Integer = ...,
    range: Real | None = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    values: Fields = ...,
    fit: Fields | None = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Symmetric:
    """Builds the most general model that a crystal's space group or magnetic group allows.

    Its parameters are real. The onsite ones are e1, e2, …; those of shell n are tn_1, tn_2, ….

    Parameters
    ----------
    structure
        The crystal. With moments, its magnetic group applies.
    orbitals
        For each species that has any: s, p, d, f, or single ones by Wannier90's names, such as px, dx2-y2 and fxyz. A name that is repeated gives further orbitals of that shape, as in [s, p, s].
    shells
        How many shells of neighbours, among the atoms with orbitals, have hoppings.
    range
        In place of `shells`: the longest bond, in Å.
    spinor
        Whether each orbital comes with spin up and down.
    time_reversal
        Whether a crystal without moments has time reversal.
    values
        The parameters' values, by name; the others are 0.
    fit
        Bands to fit the parameters to, starting from `values`.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    count
        How many parameters there are.
    parameters
        The parameters.
    model
        The model at the given values, in three dimensions.
    residual
        With `fit`, the root mean square of the differences."""

def irreps(
    *,
    model: FileLike | Fields | ModelLike,
    k: Items,
    bands: Integers | None = ...,
    degeneracy: Real | None = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Irreps:
    """Labels a model's bands by the irreps of the little group, at any k.

    The model's `characters` or projections say what its orbitals are; otherwise they are s orbitals.

    Parameters
    ----------
    model
        The model.
    k
        A fractional k, a list of them, or a table with a column `k`, such as a path's ticks.
    bands
        Only the levels that hold these bands, counted from 0.
    degeneracy
        Levels closer than this share of the model's energy scale are one. By default it is 1e-6 for a symmetric model; in a nearly symmetric one, levels within 0.01 eV are one, and those within 0.06 eV if symmetry joins them.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    levels
        The levels at each k, ascending.
    irreps
        The irreps of all those levels in order, as `kp.solve` takes them.
    group
        The group whose labels they are.
    description
        What was found of a Wannier model's orbitals and symmetry; null for a typed model."""

def write(
    *,
    model: FileLike | Fields | ModelLike,
    cache: bool | PathName = ...,
) -> _Write:
    """Writes a model as a Wannier90 _hr.dat file.

    Parameters
    ----------
    model
        The model.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    file
        The file. It holds neither the lattice nor the orbitals' places."""

def symmetrise(
    *,
    model: FileLike | Fields | ModelLike,
    time_reversal: bool = ...,
    only_if_known: bool = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Symmetrise:
    """Averages a model over its crystal's space group or magnetic group. `tb.write` makes an _hr.dat of the result.

    Parameters
    ----------
    model
        The model.
    time_reversal
        Whether a crystal without moments has time reversal.
    only_if_known
        Whether a model whose orbitals are not known is passed on as it is, with a warning. Otherwise a file of that kind is refused, and a typed model has s orbitals.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    change
        The most that a matrix element changed, in meV.
    description
        What was found of a Wannier model's orbitals and symmetry; null for a typed model.
    model
        The symmetric model, with each orbital on its site."""

def nodes(
    *,
    model: FileLike | Fields | ModelLike,
    band: Integer,
    grid: Items | None = ...,
    cache: bool | PathName = ...,
) -> _Nodes:
    """Finds where a band touches the next: Weyl points with their chiralities, Dirac points and nodal lines.

    A gap within the model's own noise counts as closed. A model without hoppings along one axis is a sheet.

    Parameters
    ----------
    model
        The model.
    band
        The lower of the two bands, counted from 0.
    grid
        The divisions of the grid that the search starts from; by default 24 to 48, as the hoppings' range needs.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    nodes
        The isolated points.
    lines
        Points along nodal lines, or on nodal surfaces."""

def surface(
    *,
    model: FileLike | Fields | ModelLike,
    normal: Integer | None = ...,
    miller: Items | None = ...,
    side: Literal['bottom', 'top'] = ...,
    termination: Real | None = ...,
    kpoints: Items | Fields,
    energies: Fields | Real | Items,
    broadening: Real = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Surface:
    """Gives the spectrum on the outermost layer of a half-infinite crystal: surface bands, Fermi arcs and spin textures.

    Parameters
    ----------
    model
        The model.
    normal
        The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
    miller
        The Miller indices of the face, in the model's own cell.
    side
        With `bottom` the crystal fills the layers n ≥ 0, and with `top` those with n ≤ 0.
    termination
        Where the layers are parted, as a share of their spacing; by default each keeps the orbitals of its own cells.
    kpoints
        Fractional points, dual to the vectors of `tb.face`; or a path or a plane on its lattice.
    energies
        One energy, a list, or {from, to, points}.
    broadening
        The imaginary part of the energy.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    spectral
        [k, energy]: −Im Tr G / π on the outermost layer.
    bulk
        [k, energy]: the same on a layer deep inside.
    spin_x
        [k, energy]: `spectral` weighted by σx; null unless the model says what its spins are.
    spin_y
        As `spin_x`, for σy.
    spin_z
        As `spin_x`, for σz.
    energies
        The energies."""

def face(
    *,
    model: FileLike | Fields | ModelLike,
    normal: Integer | None = ...,
    miller: Items | None = ...,
    cache: bool | PathName = ...,
) -> _Face:
    """Gives the lattice of a crystal's face, on which `kgrid.path` and `kgrid.plane` make points for `tb.surface`.

    Parameters
    ----------
    model
        The model.
    normal
        The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
    miller
        The Miller indices of the face, in the model's own cell.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    vectors
        The face's vectors as multiples of the model's, and then the one that leads to the next layer.
    lattice
        The face's own lattice, with x along its first vector."""

def hall(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    fermi_energy: Fields | Real | Items,
    refine: Integer = ...,
    threshold: Real = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Hall:
    """Gives the anomalous Hall conductivity against the Fermi level, at zero temperature and with no factor for spin.

    Where the model has its magnetic group exactly, only the irreducible points are computed.

    Parameters
    ----------
    model
        The model, in eV and Å.
    grid
        The divisions of the Γ-centred k-grid.
    fermi_energy
        One energy, a list, or {from, to, points}.
    refine
        A point whose curvature exceeds `threshold` is replaced by this many along each axis.
    threshold
        In Å²; 28 is 100 bohr².
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    conductivity
        [level, (σyz, σzx, σxy)] in S/cm.
    table
        The same as a table, for `plot.xy`.
    points
        How many of the grid's points were computed.
    refined
        How many of those were refined."""

def curvature(
    *,
    model: FileLike | Fields | ModelLike,
    kpoints: Fields | Items,
    fermi_energy: Real | None = ...,
    occupied: Integer | None = ...,
    cache: bool | PathName = ...,
) -> _Curvature:
    """Gives the Berry curvature of the occupied states, on a path, a plane or any other points.

    Parameters
    ----------
    model
        The model.
    kpoints
        A list of fractional points, the output of `kgrid.path` or `kgrid.plane`, or {grid: [n1, n2, n3]}.
    fermi_energy
        The states below this energy are occupied. Give this or `occupied`.
    occupied
        How many of the lowest bands are occupied.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    curvature
        [k, (Ωx, Ωy, Ωz)] in Å²."""

def fermi(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    fermi_energy: Real,
    cache: bool | PathName = ...,
) -> _Fermi:
    """Writes the bands that cross the Fermi level as a BXSF file, from which XCrySDen draws the Fermi surface.

    Parameters
    ----------
    model
        The model.
    grid
        The divisions of the k-grid.
    fermi_energy
        The Fermi level, such as that of `tb.dos`.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    bands
        The bands that cross it, counted from 0.
    file
        The file. Its vectors are in 1/Å, with 2π included."""

class _Model(Record):
    model: _ModelModel
    description: _ModelDescription | None
    periodic_axes: NDArray[np.int64]

class _Bands(Record):
    energies: NDArray[np.float64]
    eigenvectors: NDArray[np.complex128] | None
    weights: NDArray[np.float64] | None

class _Cluster(Record):
    sites: int
    ground_energy: float
    energy_per_site: float
    gap: float | None
    closed_shell: bool
    energies: NDArray[np.float64]

class _Bulk(Record):
    energy_per_site: float
    uncertainty: float

class _ClusterLevels(Record):
    sites: int
    energies: NDArray[np.float64]
    uncertainty: float

class _ClusterDos(Record):
    sites: int
    resolution: float
    vectors: int
    energies: NDArray[np.float64]
    dos: NDArray[np.float64]
    integrated: NDArray[np.float64]

class _Supercell(Record):
    model: _ModelModel

class _Dos(Record):
    fermi_energy: float
    energies: NDArray[np.float64]
    dos: NDArray[np.float64]
    integrated: NDArray[np.float64]

class _Topology(Record):
    berry_phase: float | None
    chern: int | None
    z2: int | None
    cherns: NDArray[np.int64] | None
    weak: NDArray[np.int64] | None
    wannier_centres: Any
    mirrors: Table[_TopologyMirrors] | None

class _Symmetric(Record):
    count: int
    parameters: Table[_SymmetricParameters]
    model: _ModelModel
    residual: float | None

class _Irreps(Record):
    levels: Table[_IrrepsLevels]
    irreps: list[str]
    group: str
    description: _ModelDescription | None

class _Write(Record):
    file: File

class _Symmetrise(Record):
    change: float
    description: _ModelDescription | None
    model: _ModelModel

class _Nodes(Record):
    nodes: Table[_NodesNodes]
    lines: Table[_NodesLines]

class _Surface(Record):
    spectral: NDArray[np.float64]
    bulk: NDArray[np.float64]
    spin_x: NDArray[np.float64] | None
    spin_y: NDArray[np.float64] | None
    spin_z: NDArray[np.float64] | None
    energies: NDArray[np.float64]

class _Face(Record):
    vectors: NDArray[np.int64]
    lattice: NDArray[np.float64]

class _Hall(Record):
    conductivity: NDArray[np.float64]
    table: Table[_HallTable]
    points: int
    refined: int

class _Curvature(Record):
    curvature: NDArray[np.float64]

class _Fermi(Record):
    bands: NDArray[np.int64]
    file: File

class _ModelModel(Record):
    lattice: NDArray[np.float64] | None
    orbitals: NDArray[np.float64]
    onsite: NDArray[np.float64]
    hoppings: Table[_ModelModelHoppings]
    structure: _ModelModelStructure | None
    characters: list[str] | None
    position: list[Table[_ModelModelHoppings]] | None

class _ModelDescription(Record):
    group: str
    orbitals: str
    spin_order: str | None
    asymmetry: float

class _TopologyMirrors(Record):
    normal: NDArray[np.int64]
    conventional_normal: NDArray[np.int64]
    conventional_miller: NDArray[np.int64]
    height: float
    mirror_chern: float
    cherns: NDArray[np.int64]

class _SymmetricParameters(Record):
    name: str
    shell: int
    distance: float
    element: str
    value: float

class _IrrepsLevels(Record):
    k: NDArray[np.float64]
    energy: float
    bands: NDArray[np.int64]
    label: str
    deviation: float

class _NodesNodes(Record):
    k: NDArray[np.float64]
    energy: float
    chirality: int
    kind: str
    degeneracy: int

class _NodesLines(Record):
    k: NDArray[np.float64]
    energy: float

class _HallTable(Record):
    fermi_energy: float
    yz: float
    zx: float
    xy: float

class _ModelModelHoppings(Record):
    from_: int
    to: int
    cell: NDArray[np.int64]
    amplitude: complex

class _ModelModelStructure(Record):
    lattice: NDArray[np.float64]
    positions: NDArray[np.float64]
    species: list[str]
    magmoms: Any | None
