name: betts-bands
description: >
  The best finite clusters of a lattice by the Betts criteria, their folded tight-binding bands, and their ground
  energies under three boundary conditions beside that of the infinite lattice.
cite:
  - Gustiani (2015), chapter 6, for the criteria on skewed lattices.

params:
  lattice: square   # or triangular, honeycomb, kagome, sc, fcc, bcc, hcp, a matrix, or a structure file
  sizes: 8..32 # cells
  filling: 1/2
  by: null # the criteria, as betts.rank takes them; by default as said at the step `best`

steps:
  cells:
    op: supercells.enumerate
    with: {lattice: $params.lattice, sizes: $params.sizes}
  # No cluster of the triangular lattice is square. So among those with the best shells of bonds, the most symmetric
  # one comes first there. Other lattices are ranked as betts.rank does by default.
  best:
    op: betts.rank
    with:
      lattice: $params.lattice
      supercells: $cells.supercells
      top: 1
      by: >-
        ${{ params.by or (['ferro_imperfection', 'point_group_order', 'geometric_imperfection', 'sqrt_squareness']
        if params.lattice == 'triangular' else none) }}
  model:
    op: tb.model
    with: {lattice: $params.lattice, t: 1}

  periodic:
    op: tb.cluster
    for_each: &each_cluster {cluster: $best.clusters}
    with: &levels {model: $model.model, supercell: $each.cluster.matrix, filling: $params.filling, boundary: periodic}
  antiperiodic:
    op: tb.cluster
    for_each: *each_cluster
    with: {<<: *levels, boundary: antiperiodic}
  open:
    op: tb.cluster
    for_each: *each_cluster
    with: {<<: *levels, boundary: open}
  infinite:
    op: tb.bulk
    with: {model: $model.model, filling: $params.filling}

  paths:
    op: kgrid.path
    for_each: *each_cluster
    with: {lattice: $params.lattice, supercell: $each.cluster.matrix, points: 80}
  bands:
    op: tb.bands
    for_each:
      row: {matrix: $best.clusters.matrix, path: $paths.path}
    with: {model: $model.model, supercell: $each.row.matrix, kpoints: $each.row.path}

  panels:
    op: plot.bands
    for_each:
      row: {size: $best.clusters.size, path: $paths.path, energies: $bands.energies}
    with:
      {energies: $each.row.energies, path: $each.row.path, title: [N =, $each.row.size], y_label: E / t, size: [240, 170]}
  bands_figure:
    op: plot.sheet
    with: {figures: $panels.figure, title: Folded bands of the best cluster of each size}
  clusters_figure:
    op: plot.clusters
    with: {lattice: $params.lattice, clusters: $best.clusters, title: The best cluster of each size}
  energy_figure:
    op: plot.xy
    with:
      table: &energies
        size: $best.clusters.size
        periodic: $periodic.energy_per_site
        antiperiodic: $antiperiodic.energy_per_site
        open: $open.energy_per_site
      x: size
      y: [periodic, antiperiodic, open]
      levels: {infinite lattice: $infinite.energy_per_site}
      x_scale: reciprocal
      x_label: 1/N, for N cells
      y_label: Energy per site / t

print:
  The best cluster of each size, and its energy per site:
    size: $best.clusters.size
    label: $best.clusters.label
    matrix: $best.clusters.matrix
    I_F: $best.clusters.ferro_imperfection
    J: $best.clusters.geometric_imperfection
    <<: *energies
  The infinite lattice: $infinite.energy_per_site

outputs:
  ranking.csv: $best.clusters
  energies.csv: *energies
  bands.h5: {size: $best.clusters.size, kpoints: $paths.kpoints, energies: $bands.energies}
  clusters.svg: $clusters_figure.figure
  bands.svg: $bands_figure.figure
  energy.svg: $energy_figure.figure
