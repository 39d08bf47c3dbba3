name: betts
description: Laws and known values for every operation of the plugin betts.
steps:
  classified: {op: betts.classify, with: {lattice: square, supercells: [[[4, 0], [0, 4]], [[3, 1], [-1, 3]]]}}
  ranked:
    op: betts.rank
    with: {lattice: square, supercells: [[[5, 0], [0, 1]], [[2, 1], [-1, 2]]], top: 1}
  with_k:
    op: betts.rank
    with: {lattice: triangular, supercells: [[[2, 0], [0, 2]], [[2, -1], [1, 1]]], kpoints: [K]}
  graph: {op: betts.bonds, with: {lattice: kagome, supercell: [[2, 0], [0, 2]]}}
  symmetry: {op: betts.symmetry, with: {lattice: square, supercell: [[4, 0], [0, 4]]}}
expect:
  - claim: The 4×4 torus is a hypercube, whose shells are binomial coefficients
    value: $classified.clusters.0.topological_shells
    equals: [4, 6, 4, 1]
  - claim: The tilted square of ten sites is bipartite, and has no mirror
    value: $classified.clusters.1
    equals: {size: 10, bipartite: true, point_group_order: 4, sqrt_squareness: 1}
  - claim: The best cluster of five sites is one site with its four neighbours
    value: $ranked.clusters
    equals: [{rank: 1, topological_shells: [4], ferro_imperfection: 0}]
  - claim: The 120° order fits three sites, and not four
    value: $with_k.clusters.size
    equals: [3]
  - claim: Twelve kagome sites with four neighbours each have 24 bonds
    value: ${{ [graph.sites | length, graph.bonds | length] }}
    equals: [12, 24]
  - claim: The 4×4 cluster has 16 translations, 8 rotations and 6 stars of momenta
    value: ${{ [symmetry.translations | length, symmetry.operations | length, symmetry.momenta.star | unique | list | length] }}
    equals: [16, 8, 6]
