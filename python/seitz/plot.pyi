# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def bands(
    *,
    energies: Items | Fields | None = ...,
    path: Fields | None = ...,
    labels: Items | None = ...,
    weights: Items | None = ...,
    orbitals: Fields | Items | None = ...,
    fermi_energy: Real | None = ...,
    y_range: Items | None = ...,
    y_label: Text = ...,
    size: Items = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    title: Text | Items = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    run: Fields | FileLike | None = ...,
    zero: Real | None = ...,
    dos: bool | Fields | None = ...,
    values: Items | None = ...,
    component: Integer | None = ...,
    values_label: Text = ...,
    values_range: Items | None = ...,
    spin: Literal['x', 'y', 'z'] | None = ...,
    categories: Items | None = ...,
    order: Items | None = ...,
    legend: Literal['right', 'upper_left', 'upper_right', 'lower_left', 'lower_right', 'none'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Plots bands along a path.

    Parameters
    ----------
    energies
        [k, band] or [channel, k, band]; or several sets of bands by name, of which the later ones are dashed. With `run`, they are laid over it.
    path
        The path, from `kgrid.path` or `dft.read`; without it the points are evenly spaced.
    labels
        Labels for levels, as `tb.irreps` and `dft.irreps` give them.
    weights
        [k, band, orbital] from `tb.bands`, or [channel, k, band, orbital]. Each is drawn as a disc whose width follows it.
    orbitals
        The orbitals that make up each colour, as {Bi: 0..5, Se: 6..14}; by default each has its own. For a run, also a list of its `orbital_sets`, as [Fe d, O p].
    fermi_energy
        Where to draw a horizontal line.
    y_range
        The least and greatest energy shown, from `zero`; by default those of the first set, or 6 eV past a run's band edges.
    y_label
        The energy axis's label.
    size
        The width and height of the plot's box, in pixels.
    width
        In place of `size`, the width of the whole figure in print: `single` or `double` columns, or millimetres.
    title
        The heading, or a list of its words, such as [N =, $each.size].
    format
        The figure's format.
    run
        A DFT run: its file or folder, or all that `dft.read` gave. It brings its path, fat bands and density of states.
    zero
        The energy that is put at 0; by default a run's Fermi energy.
    dos
        A density of states to draw beside the bands, such as `dos` from `dft.read` of a run on a grid; or false for none.
    values
        A number that colours each state: [k, band], [channel, k, band], or [k, band, component].
    component
        Which component of `values` to show, counted from 0.
    values_label
        The label of the colour bar.
    values_range
        The values at its two ends.
    spin
        Colours a run's spinors by their spin along this axis.
    categories
        A name that colours each state, as [k][band] or [channel][k][band], such as `labels` from `dft.irreps`.
    order
        The band that each curve follows at each k, such as `order` from `dft.irreps`.
    legend
        Where the legend is.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def clusters(
    *,
    lattice: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    clusters: Items,
    columns: Integer | None = ...,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws clusters on their lattice, one panel each.

    Parameters
    ----------
    lattice
        A lattice or structure of up to three dimensions.
    clusters
        A table with a column `matrix`, or a list of matrices.
    columns
        How many panels in a row; by default the figure is about square.
    title
        The heading.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def xy(
    *,
    table: object,
    x: Text,
    y: Text | Items,
    group_by: Text | None = ...,
    levels: Fields = ...,
    style: Literal['both', 'lines', 'points'] = ...,
    x_scale: Literal['linear', 'log', 'reciprocal'] = ...,
    y_scale: Literal['linear', 'log', 'reciprocal'] = ...,
    x_range: Items | None = ...,
    y_range: Items | None = ...,
    equal_axes: bool = ...,
    x_label: Text | None = ...,
    y_label: Text | None = ...,
    title: Text = ...,
    y_error: Text | Items | None = ...,
    fit: bool = ...,
    sort: bool | None = ...,
    marker_size: Real = ...,
    legend: Literal['right', 'upper_left', 'upper_right', 'lower_left', 'lower_right', 'none'] = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Xy:
    """Plots columns of a table against one of them.

    Parameters
    ----------
    table
        A table, or a record of columns.
    x
        The column along x.
    y
        The column or columns along y. Rows with a null are left out.
    group_by
        A column whose values split the rows into series.
    levels
        Horizontal lines to compare with, by name.
    style
        Whether rows are joined, marked, or both.
    x_scale
        With `reciprocal`, 1/x is plotted from 0.
    y_scale
        As `x_scale`.
    x_range
        The least and greatest x shown.
    y_range
        The least and greatest y shown.
    equal_axes
        Whether a unit is as long along y as along x.
    x_label
        By default the column's name.
    y_label
        By default the column's name.
    title
        The heading.
    y_error
        For each column of `y`, the column of its errors, which are drawn as bars.
    fit
        Whether to fit a straight line to each series as it is plotted, weighted by its errors if it has any.
    sort
        Whether lines follow x rather than the order of the rows; by default they do, unless the axes are equal.
    marker_size
        The markers' size, as a multiple of the usual one.
    legend
        Where the legend is.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure.
    fits
        With `fit`, the line of each series that has two different x."""

def levels(
    *,
    x: Items,
    energies: Items,
    y_range: Items | None = ...,
    x_label: Text = ...,
    y_label: Text = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Plots energy levels against a parameter that was swept, with a dot for each.

    Parameters
    ----------
    x
        The parameter's values.
    energies
        For each value: its levels, from `tb.cluster`; or its [k, band], from `tb.bands`. Their numbers may differ.
    y_range
        The least and greatest energy shown.
    x_label
        The parameter's name.
    y_label
        The energy axis's label.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def zone(
    *,
    lattice: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    kpoints: Items | None = ...,
    weights: Items | None = ...,
    wedge: bool = ...,
    path: Fields | None = ...,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    vacuum: Literal['a', 'b', 'c', 'none', 'auto'] | None = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws the first Brillouin zone, with a grid's points or a path.

    Parameters
    ----------
    lattice
        A lattice or structure of up to three dimensions.
    kpoints
        Fractional points to mark.
    weights
        Their weights, which the marks' areas follow.
    wedge
        Whether to move the points into one wedge, by the structure's rotations and time reversal.
    path
        A path, from `kgrid.path`.
    title
        The heading.
    format
        The figure's format.
    vacuum
        The cell vector that crosses a sheet's vacuum, or `none`. A sheet's zone is flat, if all points lie in it.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def sheet(
    *,
    figures: Items,
    columns: Integer | None = ...,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Lays SVG figures out in rows on one sheet.

    Parameters
    ----------
    figures
        Figures from the other plot operations, such as those of a `for_each` step.
    columns
        How many in a row; by default the sheet is about square.
    title
        The heading.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def map(
    *,
    values: Items,
    path: Fields | None = ...,
    plane: Fields | None = ...,
    column: Integer = ...,
    x: Items | None = ...,
    y: Items | None = ...,
    scale: Literal['linear', 'log', 'reciprocal'] = ...,
    range: Items | None = ...,
    x_label: Text | None = ...,
    y_label: Text | None = ...,
    label: Text = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws values as a heat map: a surface spectrum along a path, anything on a plane of k, or any array.

    Parameters
    ----------
    values
        [x, y]; with `plane`, a number or a row of numbers for each of its points.
    path
        The path that x runs along, from `kgrid.path`.
    plane
        The plane that the values lie on, from `kgrid.plane`.
    column
        With `plane`, which number of each row is drawn, counted from 0.
    x
        The coordinates along x, ascending; by default 0, 1, 2, ….
    y
        The coordinates along y, such as a spectrum's energies.
    scale
        The colours' scale: linear or log.
    range
        The values at the two ends of the colours.
    x_label
        The x axis's label.
    y_label
        The y axis's label.
    label
        The colour bar's label.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def wilson(
    *,
    centres: Items,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Plots a Wilson loop: the Wannier centres along the first vector, against k along the second.

    Parameters
    ----------
    centres
        The `wannier_centres` of `tb.topology`.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def response(
    *,
    curves: Fields,
    components: Text | Items | None = ...,
    coarse: bool = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    legend: Literal['right', 'upper_left', 'upper_right', 'lower_left', 'lower_right', 'none'] = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Plots a response against the photon energy or the Fermi level, with a panel for each quantity.

    Parameters
    ----------
    curves
        The `curves` of `tb.optical`, `tb.hall`, `tb.spin_hall` or `tb.transport`.
    components
        Which components to draw, such as [xx, xy]. By default all that are not zero, with one curve for those that are equal or opposite.
    coarse
        Whether to draw the coarser grid's result too, dashed. Where the two part, the sum is not converged.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    legend
        Where the legend is.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def contour(
    *,
    contour: Fields,
    colour: Text | None = ...,
    range: Items | None = ...,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws a Fermi contour. The spin within its plane is shown by arrows, and that across it by colour.

    Parameters
    ----------
    contour
        The `contour` of `tb.contour`.
    colour
        The name of the observable that colours the lines; by default the spin across the plane, or else the first.
    range
        The values at the two ends of the colours; for a spin, −1 and 1 by default.
    title
        The heading.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def spectral(
    *,
    energies: Items,
    weights: Items,
    path: Fields | None = ...,
    fermi_energy: Real | None = ...,
    y_range: Items | None = ...,
    broadening: Real | None = ...,
    scale: Literal['linear', 'log', 'reciprocal'] = ...,
    range: Items | None = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws the spectral function of unfolded bands. Both spin channels add up.

    Parameters
    ----------
    energies
        The `energies` of `dft.unfold` or `tb.unfold`.
    weights
        Their `weights`.
    path
        The primitive cell's path, from `kgrid.path`; without it the points are evenly spaced.
    fermi_energy
        The energy that is shown as zero.
    y_range
        The least and greatest energy shown, counted from that zero; by default every state is shown.
    broadening
        The width of the Gaussian that each state is drawn as; by default 1/200 of the range.
    scale
        The colours' scale: linear or log.
    range
        The values at the two ends of the colours.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def histogram(
    *,
    table: object,
    x: Text,
    bins: Integer | None = ...,
    x_range: Items | None = ...,
    x_label: Text | None = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Histogram:
    """Counts the numbers of a column in equal intervals, and draws the counts.

    Parameters
    ----------
    table
        A table, or a record of columns.
    x
        The column. Rows with a null are left out.
    bins
        How many intervals; by default that follows from the number of rows.
    x_range
        The least and greatest value counted.
    x_label
        By default the column's name.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure.
    edges
        The ends of the intervals.
    counts
        How many values lie in each."""

def heatmap(
    *,
    table: object,
    x: Text,
    y: Text,
    value: Text,
    scale: Literal['linear', 'log', 'reciprocal'] = ...,
    range: Items | None = ...,
    x_label: Text | None = ...,
    y_label: Text | None = ...,
    label: Text | None = ...,
    title: Text = ...,
    width: Literal['single', 'double'] | Real | None = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws one column of a table as colours, over the grid that two others make.

    Parameters
    ----------
    table
        A table, or a record of columns.
    x
        The column along x.
    y
        The column along y.
    value
        The column that the colours show. A null stays blank.
    scale
        The colours' scale: linear or log.
    range
        The values at the two ends of the colours.
    x_label
        By default the column's name.
    y_label
        By default the column's name.
    label
        The colour bar's label; by default the column's name.
    title
        The heading.
    width
        The width of the whole figure in print: `single` or `double` columns, or millimetres.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def structure(
    *,
    structure: Literal['chain', 'square', 'triangular', 'honeycomb', 'kagome', 'sc', 'fcc', 'bcc', 'hcp'] | Items | Fields | StructureLike | FileLike,
    arrows: Items | None = ...,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    bonds: bool | Items = ...,
    polyhedra: bool | Items = ...,
    view: Literal['a', 'b', 'c'] | Items | None = ...,
    repeat: Items | None = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws a structure's cell with its bonds and polyhedra, and with its moments or a mode as arrows.

    Parameters
    ----------
    structure
        The structure.
    arrows
        A Cartesian vector for each atom, such as the `displacements` of `modes.distort`; by default the moments.
    title
        The heading.
    format
        The figure's format.
    bonds
        Whether to join neighbours, or which atoms to join, such as [{between: [Ti, O], within: 2.4}].
    polyhedra
        Whether to draw polyhedra around the smallest cations, or the species or elements to draw them around.
    view
        The vector of the cell, or its direction [u, v, w], that points at the reader; an oblique one by default.
    repeat
        How many cells to draw along each vector.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

def chains(
    *,
    chains: Items,
    title: Text = ...,
    format: Literal['svg', 'png', 'pdf'] = ...,
    cache: bool | PathName = ...,
) -> _Bands:
    """Draws the graph of the groups between a group and a subgroup.

    Parameters
    ----------
    chains
        The chains, from `groups.chains`.
    title
        The heading.
    format
        The figure's format.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    figure
        The figure."""

class _Bands(Record):
    figure: File

class _Xy(Record):
    figure: File
    fits: Table[_XyFits] | None

class _Histogram(Record):
    figure: File
    edges: NDArray[np.float64]
    counts: NDArray[np.int64]

class _XyFits(Record):
    series: str
    intercept: float
    slope: float
    intercept_error: float | None
    slope_error: float | None
