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
    t: Real | Text | Items | None = ...,
    orbitals: Items | None = ...,
    onsite: Items | None = ...,
    hoppings: Items | Fields | None = ...,
    position: Items | None = ...,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike | None = ...,
    characters: Items | None = ...,
    symprec: Real | None = ...,
    bloch: Complex | Text | Items | Fields | None = ...,
    parameters: Fields | None = ...,
    dependence: Fields | None = ...,
    spin: Literal['interleaved', 'blocks'] | None = ...,
    states: Literal['nambu', 'spinors'] | None = ...,
    amn: FileLike | None = ...,
    u: FileLike | None = ...,
    u_dis: FileLike | None = ...,
    eig: FileLike | None = ...,
    cache: bool | PathName = ...,
) -> _Model:
    """Builds a model from Wannier90's files, from its hoppings, from a hopping for each shell of neighbours, or from H(k).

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
        Each orbital's energy, or each site's matrix; zero by default.
    hoppings
        The hoppings, as rows or as columns. The conjugate of each is implied, and must not be given.
    position
        What the position operator adds to the orbitals' places: the elements of x, y and z in Å, listed as hoppings are.
    structure
        The crystal, for symmetry; by default the orbitals' places.
    characters
        What each orbital is, for symmetry: a name of Wannier90's such as s, px or sp3-1, with ↑ or ↓ after it for spin. All s by default.
    symprec
        How far two distances in one shell may differ, in Å; 0.001 for a structure.
    bloch
        H(k): a function of k1, k2 and k3, where ki = k·ai, for each word of Pauli matrices, as in {x: sin(k1), z: m}; or a matrix of them.
    parameters
        Names with their values, which every energy and amplitude may use. They stay in the model, and `tb.set` changes them.
    dependence
        How the energies depend on the parameters, as a step gives it. It is not meant to be typed.
    spin
        In place of `characters`: says that the orbitals of each place are pairs of spins, as ↑↓↑↓ or as ↑↑↓↓. Spin is then the last or the first Pauli matrix of a word.
    states
        What the states are, where they are no plain orbitals. tb.nambu and kp.discretise set it.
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
        The lattice vectors along which hoppings lead on, counted from 0: two for a sheet, and one for a wire.
    text
        H(k), as `tb.hamiltonian` writes it; null without parameters, or with more than 24 orbitals or 20,000 terms.
    latex
        The same, for a formula in LaTeX.
    sympy
        The same, for `sympy.sympify`."""

def slater_koster(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    orbitals: Fields,
    onsite: Fields | None = ...,
    bonds: Items,
    parameters: Fields | None = ...,
    bilayer: Fields | None = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _SlaterKoster:
    """Builds a model from two-centre integrals, by the rules of Slater and Koster.

    Its orbitals are listed atom by atom, in the order of `orbitals`. `tb.add_spin` gives it spin–orbit coupling.

    Parameters
    ----------
    structure
        The crystal.
    orbitals
        For each species that has any: s, p, d, f, a second shell such as s*, or single orbitals such as pz and dxy.
    onsite
        The energies, by species and then by shell or by orbital; the others are 0.
    bonds
        The integrals of each kind of bond.
    parameters
        Names that the energies and integrals may use. They stay in the model, unless they stand inside a function of r.
    bilayer
        Lays a twisted copy of the structure, which is a square or hexagonal sheet, on top of it.
    symprec
        How far two lengths in one shell may differ, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back.
    bonds
        The bonds that each entry of `bonds` was put on.
    angle
        The angle of the twist, in degrees; null without `bilayer`."""

def symmetric(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    orbitals: Fields,
    shells: Integer = ...,
    range: Real | None = ...,
    spinor: bool = ...,
    time_reversal: bool = ...,
    subgroup: Fields | None = ...,
    keep_parameters: bool = ...,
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
        For each species that has any: s, p, d, f, or single ones by Wannier90's names, such as px, dx2-y2 and fxyz. A name with a star, or one that is repeated, gives further orbitals of that shape, as in [s, p, s*].
    shells
        How many shells of neighbours, among the atoms with orbitals, have hoppings.
    range
        In place of `shells`: the longest bond, in Å.
    spinor
        Whether each orbital comes with spin up and down.
    time_reversal
        Whether a crystal without moments has time reversal.
    subgroup
        What is left of the crystal's symmetry, as on a substrate or in a field. An operation stays if it suits all that is given.
    keep_parameters
        Whether `model` carries the parameters, so that later steps keep them and `tb.set` can change them.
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
        With `fit`, the root mean square of the differences.
    point_group
        The point group that the model keeps, with time reversal or without.
    text
        H(k), as `tb.hamiltonian` writes it; null with more than 24 orbitals or 20,000 terms.
    latex
        The same, for a formula in LaTeX.
    sympy
        The same, for `sympy.sympify`."""

def set(
    *,
    model: FileLike | Fields | ModelLike,
    parameters: Fields,
    cache: bool | PathName = ...,
) -> _Set:
    """Gives some of a model's parameters other values.

    Parameters
    ----------
    model
        The model.
    parameters
        The new values, by name. The others stay.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def add_spin(
    *,
    model: FileLike | Fields | ModelLike,
    spin_orbit: Fields | None = ...,
    zeeman: Items | None = ...,
    exchange: Real | Text | Fields | None = ...,
    parameters: Fields | None = ...,
    cache: bool | PathName = ...,
) -> _Set:
    """Gives a model spin, with atomic spin–orbit coupling, a Zeeman field or an exchange field.

    Orbital i becomes 2i for up and 2i + 1 for down. A model that has spin only gains the terms.

    Parameters
    ----------
    model
        The model.
    spin_orbit
        The λ of λ L·S, with S = σ/2: by shell, as {p: 0.3}; by species, as {Bi: 1.25}; or by both, as {Ga: {p: 0.12}}.
    zeeman
        The h of h·σ, an energy: one Cartesian vector, or one for each site.
    exchange
        The J of −J m·σ, where m is the direction of each atom's moment in the model's structure: one, or one for each species.
    parameters
        Further parameters, which those may use beside the model's own.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def join(
    *,
    up: FileLike | Fields | ModelLike,
    down: FileLike | Fields | ModelLike,
    axis: Items = ...,
    cache: bool | PathName = ...,
) -> _Set:
    """Joins the two spin channels of a collinear magnet into one model with spin.

    Orbital i of `up` becomes 2i, and that of `down` 2i + 1.

    Parameters
    ----------
    up
        The model of spin up.
    down
        The model of spin down, with the same lattice and orbitals.
    axis
        The Cartesian direction of spin up, which matters once there is spin–orbit coupling.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def flux(
    *,
    model: FileLike | Fields | ModelLike,
    flux: Real,
    plane: Items | None = ...,
    cells: Integer | None = ...,
    cache: bool | PathName = ...,
) -> _Set:
    """Threads a uniform magnetic flux through a model, by Peierls's phases along straight bonds.

    A flux p/q gives a model of q cells. The field acts on the electrons' motion, and not on their spin.

    Parameters
    ----------
    model
        The model.
    flux
        The flux through each cell of the plane, in quanta h/e: a fraction p/q.
    plane
        Two lattice vectors, counted from 0, along whose cross product the flux counts. By default a sheet's own, or else the first two.
    cells
        How many cells the new model has along the first of them: a multiple of q, and by default q.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def nambu(
    *,
    model: FileLike | Fields | ModelLike,
    pairing: Items | Complex | Text | Fields,
    chemical_potential: Real | Text | None = ...,
    parameters: Fields | None = ...,
    cache: bool | PathName = ...,
) -> _Set:
    """Gives the Bogoliubov–de Gennes model [[H(k) − μ, Δ(k)], [Δ(k)†, μ − H(−k)ᵀ]] of a superconductor.

    The particles come first, and then their holes in the same order.

    Parameters
    ----------
    model
        The normal state.
    pairing
        Δ: a function of k, which with spin is a singlet's and multiplies iσy; a matrix, given as `bloch` is; or a table, given as `hoppings` is.
    chemical_potential
        μ; zero by default.
    parameters
        Further parameters, which those may use beside the model's own.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    model
        The model, in a form that can be edited and given back."""

def supercell(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    open: Items = ...,
    cache: bool | PathName = ...,
) -> _Set:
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
        The symmetric model, with each orbital on its site. Its position operator, if it has one, is symmetric too."""

def hamiltonian(
    *,
    model: FileLike | Fields | ModelLike,
    phases: Literal['cells', 'orbitals'] = ...,
    cache: bool | PathName = ...,
) -> _Hamiltonian:
    """Writes H(k) out, with a symbol for each of the model's parameters.

    It is a function of k1, k2 and k3, where ki = k·ai in radians.

    Parameters
    ----------
    model
        The model.
    phases
        Whether a hopping's phase is exp(i k·R), or that of the bond between its orbitals, as in tb.bands' eigenvectors.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    text
        H(k), entry by entry.
    latex
        H(k), for a formula in LaTeX.
    sympy
        H(k), for `sympy.sympify`.
    summary
        The same as `text`."""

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

def bands(
    *,
    model: FileLike | Fields | ModelLike,
    kpoints: Fields | Items,
    supercell: Items | None = ...,
    eigenvectors: bool = ...,
    weights: bool = ...,
    observables: Items | None = ...,
    symprec: Real = ...,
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
    observables
        Operators whose expectation values are wanted: names such as spin_z and position_y, {matrix}, or the weight on {orbitals}, {species} or {character}. With `supercell` they act on its orbitals.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    energies
        [k, band], ascending.
    eigenvectors
        [k, band, orbital], so each is a row. They are those of the H(k) whose phases hold the orbitals' places. Their gauge is arbitrary.
    weights
        [k, band, orbital]: the squared moduli of the eigenvectors.
    expectations
        [k, band, observable]. The states of a degenerate level are those that make the first observable diagonal, then the second, and so on.
    observables
        The observables' names."""

def dos(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    energies: Items | None = ...,
    points: Integer = ...,
    method: Literal['tetrahedron', 'gaussian'] = ...,
    width: Real | None = ...,
    filling: Real = ...,
    projections: Items | None = ...,
    symprec: Real = ...,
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
    projections
        What to project onto, such as {species: Bi, character: p}, {orbitals: 0..5}, or any other observable of `tb.bands`.
    symprec
        How far an atom may be from its image, in Å.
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
        States for each cell below each energy.
    projected
        [energy, projection]: `dos`, with each state counted by its expectation value.
    table
        With `projections`, the columns `energy`, `total` and one for each of their names, for `plot.xy`."""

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

def unfold(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    kpoints: Items | Fields,
    tolerance: Real = ...,
    cache: bool | PathName = ...,
) -> _Unfold:
    """Unfolds the bands of a supercell's model onto the zone of its primitive cell.

    Parameters
    ----------
    model
        The model of the supercell, which may have defects.
    supercell
        The model's cell in the primitive one, as a matrix of rows or its diagonal.
    kpoints
        A list of points dual to the primitive cell, or its path from `kgrid.path`.
    tolerance
        How far an orbital may be from its place in the perfect crystal, as a share of the primitive vectors.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    energies
        [k, band], ascending.
    weights
        [k, band]: how much of each state lies at k, from 0 to 1.
    orbitals
        How many orbitals the primitive cell was found to have."""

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

def contour(
    *,
    model: FileLike | Fields | ModelLike,
    fermi_energy: Real,
    centre: Items | None = ...,
    normal: Items | None = ...,
    width: Real | None = ...,
    points: Integer = ...,
    observables: Items | None = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Contour:
    """Gives the Fermi contour on a plane of k, with the spin texture or other expectation values on it.

    Parameters
    ----------
    model
        The model.
    fermi_energy
        The energy of the contour.
    centre
        The middle of the square that is searched, fractional; by default Γ.
    normal
        The Cartesian direction across the plane; by default z, or the normal of a sheet.
    width
        The side of the square in 1/Å, with 2π included; by default it takes in the first zone.
    points
        How many points along each side are searched.
    observables
        As in `tb.bands`; by default the three spins, if the model has spin.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    count
        How many lines there are.
    contour
        The lines, for `plot.contour`."""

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

    Bands that touch others are refused. A model without hoppings along some axes is a sheet or a wire, unless the grid divides those axes. Z₂ needs Kramers pairs, which the levels and the Wannier centres show whatever the orbitals are.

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
        In 1D, ∮A dk in [0, 2π). Without `grid` it is converged, and has the position operator, as in `tb.berry_phase`.
    chern
        In 2D, the Chern number about a₁ × a₂, which is −z in a left-handed cell.
    z2
        In 2D the Z₂ invariant, in 3D the strong one; null without time reversal and Kramers pairs, as for an odd number of bands or a Chern number that is not 0.
    cherns
        In 3D, the Chern numbers of the planes k₁ = 0, k₂ = 0 and k₃ = 0.
    weak
        In 3D, the weak Z₂ invariants: those of the planes k₁, k₂ and k₃ = 1/2.
    wannier_centres
        Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at k₃ = 0. A sheet's vectors are the two that follow its empty axis in cyclic order. Those rows have the error of the grid's steps.
    mirrors
        With `mirrors`, a row for each plane of k that each kind of mirror keeps."""

def berry_phase(
    *,
    model: FileLike | Fields | ModelLike,
    bands: Integers,
    kpoints: Items | Fields | None = ...,
    radius: Real | None = ...,
    centre: Items | None = ...,
    normal: Items | None = ...,
    cache: bool | PathName = ...,
) -> _BerryPhase:
    """Gives the Berry phase of some bands round a closed loop of k. Its steps are halved until the phase settles.

    Parameters
    ----------
    model
        The model.
    bands
        The bands, counted from 0. They must not touch others on the loop.
    kpoints
        The loop's corners, fractional, or a path. It ends at its first point, or at a copy of that in another zone; otherwise a straight line closes it. Give this or `radius`.
    radius
        The radius of a circle in 1/Å, with 2π included.
    centre
        The circle's centre, fractional; by default Γ.
    normal
        The Cartesian direction about which it runs anticlockwise; by default z, or the normal of a sheet.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    berry_phase
        ∮A·dk with A = i⟨u|∇u⟩, in [0, 2π).
    phases
        The phases of the Wilson loop's eigenstates, ascending in [0, 2π). They add up to `berry_phase`.
    change
        How much `berry_phase` changed when the steps were last halved.
    steps
        How many steps it took.
    gap
        The least gap to the other bands that was met; null if there are none."""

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

def face(
    *,
    model: FileLike | Fields | ModelLike,
    normal: Integer | None = ...,
    miller: Items | None = ...,
    through: Items | None = ...,
    points: Integer = ...,
    share: Real = ...,
    cache: bool | PathName = ...,
) -> _Face:
    """Gives the lattice of a crystal's face or a sheet's edge, and a path on it for `tb.surface`.

    Parameters
    ----------
    model
        The model.
    normal
        The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
    miller
        The Miller indices of the face in the model's own cell; for a sheet, the two of its plane are enough.
    through
        The path's corners, as names such as [K, Γ, M] or as coordinates. By default it visits the named points of the face's lattice, and along an edge it crosses the whole zone.
    points
        How many points the path has.
    share
        Below 1, the path stays near Γ̄: each corner is only this share of the way to its point.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    vectors
        The face's vectors as multiples of the model's, and then the one that leads to the next layer.
    lattice
        The face's own lattice, with x along its first vector.
    path
        A path through its named points, such as Γ̄ and X̄. Along an edge, k has one component.
    is_edge
        Whether the model is a sheet, and this is its edge."""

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

    Of a sheet it gives the edge.

    Parameters
    ----------
    model
        The model.
    normal
        The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
    miller
        The Miller indices of the face in the model's own cell; for a sheet, the two of its plane are enough.
    side
        With `bottom` the crystal fills the layers n ≥ 0, and with `top` those with n ≤ 0.
    termination
        Where the layers are parted, as a share of their spacing; by default each keeps the orbitals of its own cells.
    kpoints
        Fractional points, dual to the vectors of `tb.face`; or its `path`, or a plane on its lattice. An edge needs only the component along it.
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
        The energies.
    is_edge
        Whether the model is a sheet, and this is its edge.
    vectors
        The face's vectors, to which k is dual, and then the one to the next layer, as in `tb.face`."""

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
        How many of those were refined.
    sheet_conductance
        For a sheet, `conductivity` in e²/h.
    convergence
        How much it differs on a grid with half the divisions.
    curves
        The conductivity for `plot.response`; that of a sheet in its own units."""

def optical(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    fermi_energy: Real,
    energies: Fields | Real | Items,
    broadening: Real = ...,
    spin_degeneracy: Integer = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Optical:
    """Gives the interband optical conductivity and the dielectric function, at zero temperature.

    Where the model has its magnetic group exactly, only the irreducible points are computed.

    Parameters
    ----------
    model
        The model, in eV and Å.
    grid
        The divisions of the Γ-centred k-grid.
    fermi_energy
        The states below it are occupied.
    energies
        The photons' energies ħω: one, a list, or {from, to, points}.
    broadening
        The half-width η of each line, in eV.
    spin_degeneracy
        How many electrons each band holds: 2 counts both spins of a model that has none.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    convergence
        For each quantity, how much it differs on a grid with half the divisions.
    energies
        The photons' energies.
    conductivity
        [energy, a, b]: σ in S/cm.
    dielectric
        [energy, a, b]: ε = 1 + iħσ / ε₀(ħω + iη).
    sheet_conductance
        For a sheet, σ in e²/h.
    sheet_susceptibility
        For a sheet, (ε − 1) times the height of its cell, in Å. It does not depend on the vacuum.
    table
        Columns such as `energy`, `re_sigma_xx` and `im_epsilon_xy`. A sheet has its own units, and `chi` for `epsilon`.
    curves
        The same for `plot.response`.
    points
        How many of the grid's points were computed."""

def spin_hall(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    fermi_energy: Fields | Real | Items,
    refine: Integer = ...,
    threshold: Real = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _SpinHall:
    """Gives the intrinsic spin Hall conductivity against the Fermi level, at zero temperature.

    Where the model has its magnetic group exactly, only the irreducible points are computed.

    Parameters
    ----------
    model
        The model, in eV and Å. It must say what its spins are.
    grid
        The divisions of the Γ-centred k-grid.
    fermi_energy
        One energy, a list, or {from, to, points}.
    refine
        A point whose spin Berry curvature exceeds `threshold` is replaced by this many along each axis.
    threshold
        In Å², for the root of the sum of all 27 squares.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    convergence
        How much it differs on a grid with half the divisions.
    conductivity
        [level, spin, a, b] in (ħ/e) S/cm: the current of that spin along a, for a field along b.
    sheet_conductance
        For a sheet, the same in e/2π, which is (ħ/e) e²/h.
    table
        Columns such as `fermi_energy` and `sigma_zxy`, with the spin first. A sheet has its own units.
    curves
        The same for `plot.response`.
    points
        How many of the grid's points were computed.
    refined
        How many of those were refined."""

def transport(
    *,
    model: FileLike | Fields | ModelLike,
    grid: Items,
    fermi_energy: Fields | Real | Items,
    temperature: Real = ...,
    relaxation_time: Real = ...,
    spin_degeneracy: Integer = ...,
    symprec: Real = ...,
    cache: bool | PathName = ...,
) -> _Transport:
    """Gives the conductivity, the Seebeck coefficient and the electrons' thermal conductivity, by Boltzmann's equation with a constant relaxation time.

    Where the model has its magnetic group exactly, only the irreducible points are computed.

    Parameters
    ----------
    model
        The model, in eV and Å.
    grid
        The divisions of the Γ-centred k-grid.
    fermi_energy
        The chemical potential: one energy, a list, or {from, to, points}.
    temperature
        In K.
    relaxation_time
        In fs. The two conductivities are proportional to it.
    spin_degeneracy
        How many electrons each band holds: 2 counts both spins of a model that has none.
    symprec
        How far an atom may be from its image, in Å.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    convergence
        For each quantity, how much it differs on a grid with half the divisions.
    conductivity
        [level, a, b]: σ in S/cm.
    seebeck
        [level, a, b]: S in µV/K.
    thermal_conductivity
        [level, a, b]: κ while no current flows, in W/(m K).
    sheet_conductance
        For a sheet, σ in e²/h.
    sheet_thermal_conductance
        For a sheet, κ in nW/K.
    table
        Columns such as `fermi_energy`, `sigma_xx`, `seebeck_xx` and `kappa_xx`. A sheet has its own units.
    curves
        The same for `plot.response`.
    points
        How many of the grid's points were computed."""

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

def twist_average(
    *,
    model: FileLike | Fields | ModelLike,
    supercell: Items,
    twists: Integer = ...,
    filling: Real = ...,
    cache: bool | PathName = ...,
) -> _TwistAverage:
    """Averages a cluster's ground energy over the twists of its boundaries, which evens out the effects of its shells.

    Parameters
    ----------
    model
        The model.
    supercell
        The cluster's vectors, as rows.
    twists
        How many twists along each row. They are (j + 1/2) / twists, in turns.
    filling
        The occupied share of the levels.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    sites
        The number of cells times the number of orbitals.
    energy_per_site
        The mean ground energy for each site, with the same number of particles at each twist.
    uncertainty
        How much that differs with half the twists along each row.
    spread
        Its standard deviation from twist to twist.
    grand_canonical
        The mean with the same Fermi energy at each twist. With many twists it is the infinite lattice's energy."""

def extrapolate(
    *,
    sizes: Items,
    values: Items,
    power: Real = ...,
    order: Integer = ...,
    cache: bool | PathName = ...,
) -> _Extrapolate:
    """Extrapolates a quantity of finite clusters to the infinite lattice, by a least-squares fit in 1/N.

    Parameters
    ----------
    sizes
        Each cluster's size N.
    values
        Each cluster's value.
    power
        The fit is in x = 1/N^power. An open cluster's surface, in d dimensions, has the power 1/d.
    order
        The highest power of x.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    limit
        The value at 1/N = 0; null, as the others are, with fewer than `order` + 2 sizes.
    error
        Its error: `scatter` and `drift`, added in squares.
    scatter
        Its standard error, from the scatter of the values about the fit.
    drift
        How far it moves when the smaller half of the sizes is left out. It does not cover the error of a wrong `power`.
    coefficients
        The coefficients of 1, x, x² and so on."""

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

class _Model(Record):
    model: _ModelModel
    description: _ModelDescription | None
    periodic_axes: NDArray[np.int64]
    text: str | None
    latex: str | None
    sympy: str | None

class _SlaterKoster(Record):
    model: _ModelModel
    bonds: Table[_SlaterKosterBonds]
    angle: float | None

class _Symmetric(Record):
    count: int
    parameters: Table[_SymmetricParameters]
    model: _ModelModel
    residual: float | None
    point_group: str | None
    text: str | None
    latex: str | None
    sympy: str | None

class _Set(Record):
    model: _ModelModel

class _Symmetrise(Record):
    change: float
    description: _ModelDescription | None
    model: _SymmetriseModel

class _Hamiltonian(Record):
    text: str
    latex: str
    sympy: str
    summary: str

class _Write(Record):
    file: File

class _Bands(Record):
    energies: NDArray[np.float64]
    eigenvectors: NDArray[np.complex128] | None
    weights: NDArray[np.float64] | None
    expectations: NDArray[np.float64] | None
    observables: list[str] | None

class _Dos(Record):
    fermi_energy: float
    energies: NDArray[np.float64]
    dos: NDArray[np.float64]
    integrated: NDArray[np.float64]
    projected: NDArray[np.float64] | None
    table: Record | None

class _Irreps(Record):
    levels: Table[_IrrepsLevels]
    irreps: list[str]
    group: str
    description: _ModelDescription | None

class _Unfold(Record):
    energies: NDArray[np.float64]
    weights: NDArray[np.float64]
    orbitals: int

class _Fermi(Record):
    bands: NDArray[np.int64]
    file: File

class _Contour(Record):
    count: int
    contour: _ContourContour

class _Topology(Record):
    berry_phase: float | None
    chern: int | None
    z2: int | None
    cherns: NDArray[np.int64] | None
    weak: NDArray[np.int64] | None
    wannier_centres: Any
    mirrors: Table[_TopologyMirrors] | None

class _BerryPhase(Record):
    berry_phase: float
    phases: NDArray[np.float64]
    change: float
    steps: int
    gap: float | None

class _Nodes(Record):
    nodes: Table[_NodesNodes]
    lines: Table[_NodesLines]

class _Curvature(Record):
    curvature: NDArray[np.float64]

class _Face(Record):
    vectors: NDArray[np.int64]
    lattice: NDArray[np.float64]
    path: _FacePath
    is_edge: bool

class _Surface(Record):
    spectral: NDArray[np.float64]
    bulk: NDArray[np.float64]
    spin_x: NDArray[np.float64] | None
    spin_y: NDArray[np.float64] | None
    spin_z: NDArray[np.float64] | None
    energies: NDArray[np.float64]
    is_edge: bool
    vectors: NDArray[np.int64]

class _Hall(Record):
    conductivity: NDArray[np.float64]
    table: Table[_HallTable]
    points: int
    refined: int
    sheet_conductance: NDArray[np.float64] | None
    convergence: Table[_HallConvergence]
    curves: _HallCurves

class _Optical(Record):
    convergence: Table[_HallConvergence]
    energies: NDArray[np.float64]
    conductivity: NDArray[np.complex128]
    dielectric: NDArray[np.complex128]
    sheet_conductance: NDArray[np.complex128] | None
    sheet_susceptibility: NDArray[np.complex128] | None
    table: Record
    curves: _HallCurves
    points: int

class _SpinHall(Record):
    convergence: Table[_HallConvergence]
    conductivity: NDArray[np.float64]
    sheet_conductance: NDArray[np.float64] | None
    table: Record
    curves: _HallCurves
    points: int
    refined: int

class _Transport(Record):
    convergence: Table[_HallConvergence]
    conductivity: NDArray[np.float64]
    seebeck: NDArray[np.float64]
    thermal_conductivity: NDArray[np.float64]
    sheet_conductance: NDArray[np.float64] | None
    sheet_thermal_conductance: NDArray[np.float64] | None
    table: Record
    curves: _HallCurves
    points: int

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

class _TwistAverage(Record):
    sites: int
    energy_per_site: float
    uncertainty: float
    spread: float
    grand_canonical: float

class _Extrapolate(Record):
    limit: float | None
    error: float | None
    scatter: float | None
    drift: float | None
    coefficients: NDArray[np.float64] | None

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

class _ModelModel(Record):
    lattice: NDArray[np.float64] | None
    orbitals: NDArray[np.float64]
    onsite: NDArray[np.float64]
    hoppings: Table[_ModelModelHoppings]
    structure: _ModelModelStructure | None
    characters: list[str] | None
    position: list[Table[_ModelModelHoppings]] | None
    parameters: Record | None
    dependence: _ModelModelDependence | None
    states: str | None

class _ModelDescription(Record):
    group: str
    orbitals: str
    spin_order: str | None
    asymmetry: float

class _SlaterKosterBonds(Record):
    count: int
    shortest: float | None
    longest: float | None

class _SymmetricParameters(Record):
    name: str
    shell: int
    distance: float
    element: str
    value: float

class _SymmetriseModel(Record):
    lattice: NDArray[np.float64] | None
    orbitals: NDArray[np.float64]
    onsite: NDArray[np.float64]
    hoppings: Table[_ModelModelHoppings]
    structure: _ModelModelStructure | None
    characters: list[str] | None
    position: list[Table[_ModelModelHoppings]] | None

class _IrrepsLevels(Record):
    k: NDArray[np.float64]
    energy: float
    bands: NDArray[np.int64]
    label: str
    deviation: float

class _ContourContour(Record):
    kpoints: NDArray[np.float64]
    places: NDArray[np.float64]
    lines: NDArray[np.int64]
    bands: NDArray[np.int64]
    expectations: NDArray[np.float64] | None
    observables: list[str]
    axes: NDArray[np.float64]
    width: float

class _TopologyMirrors(Record):
    normal: NDArray[np.int64]
    conventional_normal: NDArray[np.int64]
    conventional_miller: NDArray[np.int64]
    height: float
    mirror_chern: float
    cherns: NDArray[np.int64]

class _NodesNodes(Record):
    k: NDArray[np.float64]
    energy: float
    chirality: int
    kind: str
    degeneracy: int

class _NodesLines(Record):
    k: NDArray[np.float64]
    energy: float

class _FacePath(Record):
    kpoints: NDArray[np.float64]
    distances: NDArray[np.float64]
    ticks: Table[_FacePathTicks]

class _HallTable(Record):
    fermi_energy: float
    yz: float
    zx: float
    xy: float

class _HallConvergence(Record):
    quantity: str
    change: float
    share: float
    coarse_grid: NDArray[np.int64]

class _HallCurves(Record):
    label: str
    energies: NDArray[np.float64]
    quantities: Table[_HallCurvesQuantities]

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

class _ModelModelDependence(Record):
    formulas: list[str]
    values: NDArray[np.float64]
    terms: Table[_ModelModelDependenceTerms]

class _FacePathTicks(Record):
    label: str
    k: NDArray[np.float64]
    index: int

class _HallCurvesQuantities(Record):
    label: str
    components: list[str]
    values: NDArray[np.float64]
    coarse: NDArray[np.float64]

class _ModelModelDependenceTerms(Record):
    formula: int
    from_: int
    to: int
    cell: NDArray[np.int64]
    amplitude: complex
