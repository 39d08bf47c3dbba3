name: irreps
description: Each operation of the plugin `irreps`, against a law or a textbook value.
steps:
  little:
    op: irreps.little
    with: {group: Fd-3m, k: X}
  full:
    op: irreps.full
    with: {group: Pm-3m, k: X}
  kpoints:
    op: irreps.kpoints
    with: {group: Pm-3m}
  point:
    op: irreps.point
    with: {point_group: Oh}
  subduce:
    op: irreps.subduce
    with: {group: Pm-3m, subgroup: P4/mmm, transform: "a,b,c;0,0,0", k: GM}
  compatibility:
    op: irreps.compatibility
    with: {group: Pm-3m, k: GM, toward: DT}
  product:
    op: irreps.product
    with: {group: Pm-3m, k: GM, square: antisymmetric}
  landau:
    op: irreps.landau
    with: {group: Pm-3m, subgroup: P4mm, transform: "a,b,c;0,0,0"}
  isotropy:
    op: irreps.isotropy
    with: {group: Pm-3m, irrep: GM4-}
  invariants:
    op: irreps.invariants
    with: {group: Pm-3m, irreps: [GM4-], degree: 6}
  hybrid_improper:
    op: irreps.invariants
    with: {group: I4/mmm, irreps: [X3-, X2+], secondary: [GM5-]}
  two_tilts:
    op: irreps.landau
    with: {group: Pm-3m, subgroup: Pnma, transform: "a+c,2b,-a+c;0,0,0"}
expect:
  - claim: Only two tilts together give Pnma, so symmetry alone calls no irrep secondary but the identity
    value: ${{ [two_tilts.summary | split(' secondary ') | length - 1, ' either ' in two_tilts.summary] }}
    equals: [1, true]
  - claim: Diamond's bands stick together in pairs at X
    value: $little.irreps.dim
    equals: [2, 2, 2, 2]
  - claim: The squared dimensions on a star of three arms add up to three times the point group's order
    value: $full.irreps.dim
    equals: [3, 3, 3, 3, 3, 3, 3, 3, 6, 6]
    unordered: true
  - claim: The simple cubic zone has four special points, with stars of 1, 1, 3 and 3 arms
    value: ${{ kpoints.kpoints | selectattr('free_parameters', 'eq', 0) | list }}
    equals: [{label: GM, arms: 1}, {label: R, arms: 1}, {label: X, arms: 3}, {label: M, arms: 3}]
    unordered: true
  - claim: A cubic field splits a d shell into Eg and T2g, and only T1u absorbs light
    value: [$point.rotation_group.2.decomposition, $point.infrared]
    equals: [{Eg: 1, T2g: 1}, [T1u]]
  - claim: In a tetragonal subgroup a vector splits into z and (x, y)
    value: ${{ (subduce.subductions | selectattr('irrep', 'eq', 'GM4-') | first).parts }}
    equals: [{irrep: GM3-, dim: 1}, {irrep: GM5-, dim: 2}]
  - claim: Along a cubic axis it splits into a longitudinal and a transverse branch
    value: ${{ (compatibility.relations | selectattr('irrep', 'eq', 'GM4-') | first).parts }}
    equals: [{irrep: DT1, multiplicity: 1}, {irrep: DT5, multiplicity: 1}]
  - claim: The antisymmetric square of a polar vector is an axial vector
    value: ${{ (product.products | selectattr('left', 'eq', 'GM4-') | first).parts }}
    equals: [{irrep: GM4+, multiplicity: 1}]
  - claim: The polarisation drives BaTiO₃'s transition, and two strains follow
    value: $landau.order_parameters
    equals:
      - {irrep: GM1+, primary: false}
      - {irrep: GM3+, primary: false}
      - {irrep: GM4-, primary: true}
    unordered: true
  - claim: A polarised cubic crystal has P4mm, Amm2, R3m, Pm, Cm or P1
    value: $isotropy.subgroups.number
    equals: [99, 38, 160, 6, 8, 1]
    unordered: true
  - claim: Devonshire's free energy has one, two and three terms of degrees 2, 4 and 6
    value: $invariants.counts
    equals: [1, 0, 1, 0, 2, 0, 3]
  - claim: In Ca₃Ti₂O₇ a tilt and a rotation induce the polarisation through one trilinear term
    value: $hybrid_improper.couplings.0.terms.degrees
    equals: [[1, 1, 1]]
