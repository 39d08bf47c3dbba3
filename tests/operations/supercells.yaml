name: supercells
description: Laws and known values for every operation of the plugin supercells.
steps:
  listed: {op: supercells.enumerate, with: {lattice: fcc, sizes: 2..6}}
  forms: {op: supercells.normal_form, with: {matrix: [[2, 4], [6, 8]]}}
  short: {op: supercells.reduce, with: {lattice: [[1, 0], [7, 1]]}}
  compared: {op: supercells.compare, with: {first: sc, second: fcc}}
  binary: {op: supercells.decorate, with: {structure: fcc, sizes: 1..5, substitute: {X: [Cu, Au]}}}
  salt:
    op: supercells.order
    with: {structure: sc, supercell: [2, 2, 2], composition: {X: {Na: 4, Cl: 4}}, charges: {Na: 1, Cl: -1}, top: 1}
  built: {op: supercells.build, with: {alloy: $salt.alloy, row: $salt.structures.0}}
  built_symmetry: {op: crystal.symmetry, with: {structure: $built.structure}}
  host: {op: supercells.defect, with: {structure: sc, atoms: 10..17}}
expect:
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
