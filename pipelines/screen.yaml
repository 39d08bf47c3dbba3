# seitz run screen.yaml --set 'pattern=my folder/**/*.cif'
name: screen
description: From a folder of structure files to one table of their symmetry, and a KPOINTS file for each.

params:
  pattern: structures/**/*
  min_distance: 30 # Å between periodic images; a metal needs more
  symprec: 1e-3 # Å
  code: vasp # or espresso, abinit

steps:
  found:
    op: files.list
    with: {pattern: $params.pattern}
  symmetry:
    op: crystal.symmetry
    for_each: {item: $found.files}
    on_error: skip # a file that cannot be read is listed, and the rest go on
    with: {structure: $each.item.file, symprec: $params.symprec}
  grid:
    op: kgrid.search
    # Going through the symmetry's results too leaves out the files that failed there.
    for_each: {item: {file: $found.files.file, number: $symmetry.number}}
    on_error: skip
    with: {structure: $each.item.file, min_distance: $params.min_distance, symprec: $params.symprec, code: $params.code}
  written:
    op: kgrid.write
    for_each: {item: {file: $found.files.file, kpoints: $grid.kpoints, weights: $grid.weights}}
    on_error: skip
    with:
      {format: $params.code, kpoints: $each.item.kpoints, weights: $each.item.weights, structure: $each.item.file,
       symprec: $params.symprec}

print:
  Structures: &table
    file: $found.files.path
    number: $symmetry.number
    symbol: $symmetry.symbol
    point_group: $symmetry.point_group
    kpoints: $grid.count
    of: $grid.total
    bns: $symmetry.bns # of a structure with moments, whose `number` and `symbol` are then those of the magnetic group

outputs:
  structures.csv: *table
  ${{ found.files.id }}/KPOINTS: $written.file
