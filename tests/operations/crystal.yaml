name: crystal
description: Every operation of the crystal plugin, against International Tables or a law.

steps:
  read: {op: crystal.read, with: {path: files/rutile.cif}}
  symmetry: {op: crystal.symmetry, with: {structure: $read.structure}}
  supercell: {op: crystal.supercell, with: {structure: $read.structure, supercell: [1, 1, 3]}}
  folded: {op: crystal.symmetry, with: {structure: $supercell.structure}}
  write: {op: crystal.write, with: {structure: $supercell.structure, format: cif, primitive: true}}
  reread: {op: crystal.symmetry, with: {structure: $write.file}}

  apart: {op: crystal.symmetry, with: {structure: files/two-irons.vasp}}
  merge: {op: crystal.read, with: {path: files/two-irons.vasp, merge_types: true}}
  merged: {op: crystal.symmetry, with: {structure: $merge.structure}}

expect:
  - claim: Rutile's cell holds two formula units
    value: $read.structure.species
    equals: [Ti, Ti, O, O, O, O]
  - claim: Its atoms lie on 2a and 4f of P4₂/mnm
    value: {number: $symmetry.number, letters: $symmetry.sites.wyckoff, multiplicities: $symmetry.sites.multiplicity}
    equals: {number: 136, letters: [a, f], multiplicities: [2, 4]}
  - claim: A supercell has its determinant times the atoms
    value: ${{ supercell.structure.species | length }}
    equals: 18
  - claim: A supercell has the crystal's group
    value: $folded.number
    equals: 136
  - claim: The primitive cell that is written holds one cell's atoms
    value: ${{ write.file.text | split("'Ti'") | length - 1 }}
    equals: 2
  - claim: What is written reads back with the same group
    value: $reread.number
    equals: 136
  - claim: Two types of iron make the caesium chloride structure
    value: $apart.number
    equals: 221
  - claim: Merged, they are one species
    value: $merge.structure.species
    equals: [Fe, Fe]
  - claim: One species on both sites is body-centred
    value: $merged.number
    equals: 229
