name: modes
description: Each operation of the plugin `modes`, against a law or a published value.
params:
  perovskite:
    lattice: [[3.9, 0, 0], [0, 3.9, 0], [0, 0, 3.9]]
    positions: [[0, 0, 0], [1/2, 1/2, 1/2], [1/2, 0, 0], [0, 1/2, 0], [0, 0, 1/2]]
    species: [Ti, Sr, O, O, O]
steps:
  vibrations:
    op: modes.vibrations
    with: {structure: $params.perovskite}
  tilted:
    op: modes.distort
    with: {structure: $params.perovskite, irrep: R4+, direction: [1, 0, 0], amplitude: 0.3}
  decomposed:
    op: modes.decompose
    with: {parent: $params.perovskite, distorted: $tilted.structure}
  g_type:
    op: modes.magnetic
    with: {structure: $params.perovskite, sites: [Ti], k: R}
  neutron:
    op: modes.neutron
    with: {group: P2_1, q: [0, 1, 0]}
  label:
    op: modes.label
    with: {path: files/phonons-tetragonal.yaml}
  measured_k:
    op: modes.magnetic
    with: {structure: $params.perovskite, sites: [Ti], k: [0, 0, 0.27]}
expect:
  - claim: A cubic perovskite has four T1u modes, one of them acoustic, and a silent T2u
    value: $vibrations.modes
    equals:
      - {mulliken: T1u, multiplicity: 4, acoustic: 1, infrared: true, raman: false}
      - {mulliken: T2u, multiplicity: 1, acoustic: 0, infrared: false, raman: false}
  - claim: The tilt a⁰a⁰c⁻ gives I4/mcm
    value: $tilted.symbol
    equals: I4/mcm
  - claim: Decomposing that structure gives its mode back
    value: $decomposed.modes.0
    equals: {irrep: R4+, amplitude: 0.3, primary: true}
    tolerance: 1e-6
  - claim: G-type order is one irrep, and with moments along an axis its group is 140.550
    value: [$g_type.modes, $g_type.subgroups.0.bns]
    equals: [[{irrep: R4+, multiplicity: 1}], "140.550"]
  - claim: A screw axis hides the symmetric phonons in every other zone along it
    value: [$neutron.visible, $neutron.extinct]
    equals: [[GM2], [GM1]]
  - claim: Along a fourfold axis, one atom has a transverse pair and a longitudinal wave
    value: $label.levels
    equals: [{label: LD5, bands: [0, 1], purity: 1}, {label: LD1, bands: [2], purity: 1}]
  - claim: A measured k of 0.27 has irreps, but no magnetic space groups
    value: ["${{ measured_k.modes | length }}", "${{ measured_k.subgroups is none }}"]
    equals: [2, true]
