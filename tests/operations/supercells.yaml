name: supercells
description: Laws and known values for every operation of the plugin supercells.
steps:
  listed: {op: supercells.enumerate, with: {lattice: fcc, sizes: 2..6}}
  forms: {op: supercells.normal_form, with: {matrix: [[2, 4], [6, 8]]}}
  short: {op: supercells.reduce, with: {lattice: [[1, 0], [7, 1]]}}
  compared: {op: supercells.compare, with: {first: sc, second: fcc}}
  binary: {op: supercells.decorate, with: {structure: fcc, sizes: 1..5, substitute: {X: [Cu, Au]}}}
  sheet:
    op: supercells.decorate
    with:
      structure: {lattice: [[2.46, 0, 0], [-1.23, 1.23*sqrt(3), 0], [0, 0, 15]], positions: [[1/3, 2/3, 0], [2/3, 1/3, 0]], species: [C, C]}
      sizes: 1..4
      substitute: {C: [B, N]}
  plane: {op: supercells.decorate, with: {structure: honeycomb, sizes: 1..4, substitute: {X: [B, N]}}}
  salt:
    op: supercells.order
    with: {structure: sc, supercell: [2, 2, 2], composition: {X: {Na: 4, Cl: 4}}, charges: {Na: 1, Cl: -1}, top: 1}
  built: {op: supercells.build, with: {alloy: $salt.alloy, row: $salt.structures.0}}
  built_symmetry: {op: crystal.symmetry, with: {structure: $built.structure}}
  host: {op: supercells.defect, with: {structure: sc, atoms: 10..17}}
  random:
    op: supercells.quasirandom
    with: {structure: fcc, size: 8, composition: {X: {Cu: 4, Au: 4}}, cutoffs: [1], steps: 4000}
  neutral:
    op: supercells.order
    with:
      structure: {lattice: [[3, 0, 0], [0, 3, 0], [0, 0, 3]], positions: [[0, 0, 0], [1/2, 1/2, 1/2]], species: [Ca0.3Na0.7, F0.6O0.4]}
      supercell: [1, 1, 4]
      charges: {Na: 1, Ca: 2, F: -1, O: -2}
      round: true
  by_label:
    op: supercells.order
    with: {structure: files/labelled.cif, supercell: [2, 1, 1], composition: {O2: {O: 1, F: 1}}}
  by_position:
    op: supercells.order
    with: {structure: files/labelled.cif, supercell: [1, 1, 1], composition: {O 3d: {O: 2, F: 1}}}
  traces:
    op: supercells.order
    with: {structure: files/mixed.cif, supercell: [2, 2, 1], round: true}
expect:
  - claim: A sheet in a cell with vacuum has the structures of its plane
    value: [$sheet.counts.count, $plane.counts.count]
    equals: [[3, 4, 20, 78], [3, 4, 20, 78]]
  - claim: 0.48 and 0.40 atoms of iron on two sites are one atom, on the first
    value: $traces.composition.count
    equals: [1, 3, 0, 4]
  - claim: Eight atoms of fcc can have the first two pair correlations of the random alloy
    value: [$random.matched_distance, $random.mismatch]
    equals: [1, 0]
    tolerance: 1e-9
  - claim: The nearest atoms, one Ca and two O, are charged, so 1.6 O are rounded down
    value: [$neutral.composition.count, $neutral.charge]
    equals: [[1, 3, 3, 1], 0]
  - claim: A label chooses one of three equivalent oxygens, and their Wyckoff position all three
    value: [$by_label.structures.multiplicity, $by_position.structures.multiplicity]
    equals: [[2], [3]]
  - claim: The classes of supercells of fcc
    value: $listed.counts.unique
    equals: [2, 3, 7, 5, 10]
    cite: Hart and Forcade (2008)
  - claim: The Smith form has the gcd of the entries first, and the determinant as its product
    value: $forms.snf
    equals: [2, 4]
  - claim: A skew basis of the square lattice is reduced to a square
    value: $short.aligned
    equals: [[1, 0], [0, 1]]
  - claim: The cubic cell is a supercell of fcc, and no more than that
    value: ${{ [compared.first_in_second, compared.second_in_first, compared.congruent] }}
    equals: [true, false, false]
  - claim: The binary derivative structures of fcc
    value: $binary.counts.count
    equals: [2, 2, 6, 19, 28]
  - claim: Four corners of a cube can be chosen in six ways
    value: $salt.count
    equals: 6
  - claim: The lowest of them has the Madelung constant of rock salt
    value: ${{ salt.structures[0].energy / (4 * 14.399645478) }}
    equals: -1.747565
    tolerance: 1e-6
  - claim: Built, it has the group of rock salt
    value: $built_symmetry.number
    equals: 225
  - claim: Sixteen cubic cells make a close-packed supercell
    value: ${{ [host.atoms, host.distance * host.distance] }}
    equals: [16, 8]
