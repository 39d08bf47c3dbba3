# seitz run alloys.yaml --set structure=mine.cif --set 'supercell=[2, 2, 1]' --set 'charges={Fe: 3, Ni: 2, O: -2}'
name: alloys
description: From a CIF with partial occupancies to ordered structures, each in a folder with its POSCAR and KPOINTS.
cite:
  - Hart and Forcade (2008)

params:
  structure: disordered/lithium-titanate.cif
  supercell: [1, 1, 2] # of the cell in the file
  charges: {Li: 1, Ti: 3, O: -2} # to rank by Ewald energy; null leaves them unranked
  composition: {} # whole numbers in place of a site's occupancies, such as {Li0.5Ti0.5: {Li: 3, Ti: 5}}
  split_distance: 0.75 # Å; closer positions that are partly filled are alternatives for one atom
  top: 5 # how many to write
  sample: null # how many to draw at random, if there are too many to list
  min_distance: 30 # Å between periodic images of the k-grid

steps:
  ordered:
    op: supercells.order
    with:
      structure: $params.structure
      supercell: $params.supercell
      composition: $params.composition
      split_distance: $params.split_distance
      charges: $params.charges
      top: $params.top
      sample: $params.sample
  built:
    op: supercells.build
    for_each: {row: $ordered.structures}
    with: {alloy: $ordered.alloy, row: $each.row}
  symmetry:
    op: crystal.symmetry
    for_each: {structure: $built.structure}
    with: {structure: $each.structure}
  poscar:
    op: crystal.write
    for_each: {structure: $built.structure}
    with: {structure: $each.structure}
  grid:
    op: kgrid.search
    for_each: {structure: $built.structure}
    with: {structure: $each.structure, min_distance: $params.min_distance}
  kpoints:
    op: kgrid.write
    for_each: {grid: {kpoints: $grid.kpoints, weights: $grid.weights}}
    with: {format: vasp, kpoints: $each.grid.kpoints, weights: $each.grid.weights}
  names:
    op: table.select
    with:
      table: {row: "${{ range(ordered.structures | length) }}", symbol: $symmetry.symbol, multiplicity: $ordered.structures.multiplicity}
      add: {folder: "'ordering-' ~ row"}

print:
  Arrangements: $ordered.summary
  Written: $names.table

outputs:
  orderings.csv: $names.table
  ${{ names.table.folder }}/POSCAR: $poscar.file
  ${{ names.table.folder }}/KPOINTS: $kpoints.file
