name: kgrid
description: Laws and known values for every operation of the plugin kgrid.
steps:
  reduced: {op: kgrid.reduce, with: {structure: fcc, grid: [8, 8, 8]}}
  shifted: {op: kgrid.reduce, with: {structure: sc, grid: [4, 4, 4], shift: [1/2, 1/2, 1/2]}}
  best: {op: kgrid.search, with: {structure: hcp, min_distance: 9}}
  best_again: {op: kgrid.reduce, with: {structure: hcp, grid: $best.grid, shift: $best.shift}}
  path: {op: kgrid.path, with: {lattice: square, points: 30}}
  cubic_path: {op: kgrid.path, with: {structure: fcc}}
  file: {op: kgrid.write, with: {format: vasp, kpoints: $shifted.kpoints, weights: $shifted.weights}}
  plane: {op: kgrid.plane, with: {lattice: square, points: [2, 3]}}
expect:
  - claim: An 8×8×8 grid of fcc has 29 irreducible points
    value: $reduced.count
    equals: 29
  - claim: Their weights add up to the whole grid
    value: ${{ reduced.weights | sum }}
    equals: 512
  - claim: The shifted cubic grid has two stars along the diagonal and two off it
    value: $shifted.weights
    equals: [8, 8, 24, 24]
    unordered: true
  - claim: The best grid reaches the distance, and is no worse than the best diagonal one
    value: ${{ best.distance > 8.999 and best.count <= best.diagonal_count }}
    equals: true
  - claim: Reducing the best grid gives the count that the search reports
    value: ${{ best_again.count - best.count }}
    equals: 0
  - claim: Γ–X–M–Γ of the unit square is (2 + √2) π long
    value: ${{ path.distances | last }}
    equals: 10.7260682453
    tolerance: 1e-8
  - claim: The zone of fcc is Hinuma's cF2
    value: $cubic_path.bravais
    equals: cF2
  - claim: The second line of KPOINTS is the number of points
    value: ${{ (file.summary | split('\n'))[1] | trim | number }}
    equals: 4
  - claim: By default a plane spans the zone, with its second side fastest
    value: $plane.kpoints
    equals: [[-0.5, -0.5], [-0.5, 0], [-0.5, 0.5], [0.5, -0.5], [0.5, 0], [0.5, 0.5]]
