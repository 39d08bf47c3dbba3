name: kp
description: Every operation of the kp plugin, against a closed form.

params:
  # A band with the curvature 2 along (1, 1, 0), 6 along (1, −1, 0) and 1 along z, in eV Å².
  valley:
    lattice: [[1, 1, 0], [-1, 1, 0], [0, 0, 1]]
    hoppings:
      - {from: 0, to: 0, cell: [1, 0, 0], amplitude: -0.5}
      - {from: 0, to: 0, cell: [0, 1, 0], amplitude: -1.5}
      - {from: 0, to: 0, cell: [0, 0, 1], amplitude: -0.5}
    structure: {lattice: [[1, 1, 0], [-1, 1, 0], [0, 0, 1]], positions: [[0, 0, 0], [0.2, 0, 0], [-0.2, 0, 0]], species: [A, B, B]}
    orbitals: [[0, 0, 0]]
  # An s orbital with a free spin.
  free_spin:
    lattice: sc
    orbitals: [[0, 0, 0], [0, 0, 0]]
    onsite: [0, 0]
    characters: [s↑, s↓]

steps:
  solve: {op: kp.solve, with: {structure: honeycomb, k: [2/3, 1/3, 0], irreps: $labels.irreps, time_reversal: true, order: 1}}
  labels: {op: tb.irreps, with: {model: {lattice: honeycomb, t: 1}, k: [2/3, 1/3, 0]}}
  downfold: {op: kp.downfold, with: {model: $solve.model, tight_binding: {lattice: honeycomb, t: 1}, k: [2/3, 1/3, 0], bands: [0, 1]}}
  bands: {op: kp.bands, with: {model: $solve.model, values: {C0_1: 1, C1_1: 2}, kpoints: [[0.3, 0.4, 0]]}}
  fit:
    op: kp.fit
    with: {model: $solve.model, kpoints: [[0.1, 0, 0], [0, 0.2, 0]], energies: [[0.7, 1.3], [0.4, 1.6]], values: {C1_1: 1}}

  # H = (1 − kx² − ky²) σz has a ring of radius 1.
  nodes:
    op: kp.nodes
    with:
      model:
        dim: 2
        terms:
          - {name: m, monomials: [[0, 0, 0]], matrices: [[[1, 0], [0, -1]]]}
          - {name: b, monomials: [[2, 0, 0], [0, 2, 0]], matrices: [[[1, 0], [0, -1]], [[1, 0], [0, -1]]]}
      values: {m: 1, b: -1}
      band: 0
      radius: 1.7
      rays: 3

  parabola: {op: kp.solve, with: {structure: $params.valley.structure, k: [0, 0, 0], irreps: [GM1+], order: 2}}
  masses: {op: kp.downfold, with: {model: $parabola.model, tight_binding: $params.valley, k: [0, 0, 0], bands: [0]}}

  doublet:
    op: kp.solve
    with: {structure: sc, k: [0, 0, 0], irreps: [-GM6], spinor: true, time_reversal: true, order: 0, fields: [magnetic, strain]}
  zeeman: {op: kp.downfold, with: {model: $doublet.model, tight_binding: $params.free_spin, k: [0, 0, 0], bands: [0, 1]}}
  split: {op: kp.bands, with: {model: $doublet.model, values: $zeeman.values, kpoints: [[0, 0, 0]], fields: {Bx: 6, By: 8}}}

expect:
  - claim: A Dirac cone has an energy and a velocity
    value: $solve.parameters
    equals: [1, 1]
  - claim: Graphene's velocity is √3 t a / 2
    value: ${{ downfold.values.C1_1 | abs }}
    equals: sqrt(3)/2
    tolerance: 1e-7
  - claim: The cone's levels are E ± v |k|
    value: $bands.energies
    equals: [[0, 2]]
  - claim: A fit finds the energy and the velocity again
    value: $fit.values
    equals: {C0_1: 1, C1_1: 3}
    tolerance: 1e-6
  - claim: The ring has radius 1
    value: $nodes.nodes.distance
    equals: [1, 1, 1]
    tolerance: 1e-7
  - claim: An orthorhombic band has three masses
    value: $parabola.parameters
    equals: [1, 0, 3]
  - claim: The principal masses are ħ²/mₑ over the curvatures
    value: $masses.levels.0.principal_masses
    equals: [7.6199642, 7.6199642/2, 7.6199642/6]
    tolerance: 1e-6
  - claim: A cubic doublet has one Zeeman term and one in strain
    value: $doublet.terms.name
    equals: [C0_1, CB0_1, CS0_1]
  - claim: A free spin has g = 2, and the hoppings do not tell the term in strain
    value: {g: $zeeman.levels.0.g_tensor, strain: $zeeman.values.CS0_1}
    equals: {g: [[2, 0, 0], [0, 2, 0], [0, 0, 2]], strain: null}
  - claim: A field of 10 T moves its levels by μ_B B
    value: $split.energies
    equals: [[-5.788381806e-4, 5.788381806e-4]]
