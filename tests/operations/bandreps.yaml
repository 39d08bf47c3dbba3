name: bandreps
description: Each operation of the plugin `bandreps`, against a law or a published value.
steps:
  list:
    op: bandreps.list
    with: {group: P-1, spinor: true, time_reversal: true}
  graphene:
    op: bandreps.induce
    with: {group: P6/mmm, wyckoff: 2c, orbitals: pz, spinor: true, time_reversal: true}
  kpoints:
    op: bandreps.kpoints
    with: {group: Pm-3m}
  atomic:
    op: bandreps.analyse
    with: {group: P6/mmm, irreps: $graphene.bandrep.irreps, spinor: true, time_reversal: true}
  inverted:
    op: bandreps.analyse
    with:
      group: P-1
      irreps: {GM1-: 1, X1+: 1, Y1+: 1, Z1+: 1, R1+: 1, T1+: 1, U1+: 1, V1+: 1}
  both_spins:
    op: bandreps.analyse
    with: {trace: files/trace-two-spins.txt, time_reversal: false}
  electrons_first:
    op: bandreps.analyse
    with: {trace: files/trace-electrons.txt, time_reversal: false}
expect:
  - claim: With inversion alone, each of eight centres has two parities, and the indicators are Z₂³ × Z₄
    value: ["${{ list.bandreps | length }}", $list.indicator_group]
    equals: [16, [2, 2, 2, 4]]
  - claim: Graphene's four π bands are elementary, and spin–orbit coupling may part them
    value: [$graphene.elementary, $graphene.bandrep.dim, $graphene.bandrep.splits]
    equals: [true, 4, true]
  - claim: The simple cubic zone needs four points
    value: $kpoints.labels
    equals: [GM, R, X, M]
    unordered: true
  - claim: Those π bands together are atomic, on carbon's own position
    value: [$atomic.kind, $atomic.decomposition]
    equals: [atomic, [{wyckoff: c, count: 1}]]
  - claim: One band inversion at Γ gives z4 = 1 and no weak indicator
    value: [$inverted.kind, $inverted.z4, $inverted.z2w]
    equals: [topological, 1, [0, 0, 0]]
  - claim: Each spin channel of a trace is judged; only the second has an inverted band
    value: $both_spins.channels.kind
    equals: [atomic, topological]
  - claim: Two electrons fill the lowest of three listed bands, which is even everywhere
    value: [$electrons_first.kind, $electrons_first.decomposition]
    equals: [atomic, [{wyckoff: a, site_irrep: Ag, count: 1}]]
