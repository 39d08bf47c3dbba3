name: groups
description: Each operation of the plugin `groups`, against International Tables or a law.
steps:
  wyckoff:
    op: groups.wyckoff
    with: {group: Pnma}
  splitting:
    op: groups.splitting
    with: {group: Fm-3m, subgroup: Pm-3m, transform: "a,b,c;0,0,0"}
  first_origin:
    op: groups.splitting
    with: {group: "Fd-3m:1", subgroup: F-43m}
  subgroups:
    op: groups.subgroups
    with: {group: Ia-3d}
  chains:
    op: groups.chains
    with: {group: Pm-3m, subgroup: P4mm}
  elastic:
    op: groups.tensor
    with: {point_group: m-3m, tensor: elastic}
  polar_along_a:
    op: groups.tensor
    with: {group: A2_1am, tensor: polarisation}
  unique_axis_c:
    op: groups.tensor
    with: {group: P112_1, tensor: polarisation}
  rhombohedral_axes:
    op: groups.tensor
    with: {group: "R3m:R", tensor: polarisation}
  polar_structure:
    op: groups.tensor
    with:
      structure: {lattice: [[4.2, 0, 0], [0, 4, 0], [0, 0, 4]], positions: [[0, 0, 0], [0.45, 1/2, 1/2]], species: [Ba, Ti]}
      tensor: polarisation
  tungsten_oxide:
    op: groups.chains
    with: {group: Pm-3m, subgroup: P2_1/c, transform: "2a,2b,2a+2c;1/2,0,1/2"}
expect:
  - claim: In the first origin of Fd-3m, 16c lies at an eighth of the diagonal
    value: ${{ '16c 1/8,1/8,1/8' in first_origin.summary | split | join(' ') }}
    equals: true
  - claim: Pnma has the positions 8d, 4c, 4b and 4a
    value: $wyckoff.positions
    equals:
      - {letter: d, multiplicity: 8, free_parameters: 3}
      - {letter: c, multiplicity: 4, free_parameters: 2, site_symmetry: .m.}
      - {letter: b, multiplicity: 4, free_parameters: 0}
      - {letter: a, multiplicity: 4, free_parameters: 0}
  - claim: When Cu₃Au orders, the face-centred site splits into a corner and three faces
    value: ${{ (splitting.splittings | selectattr('position', 'eq', '4a') | first).parts }}
    equals: [{position: 1a}, {position: 3c}]
  - claim: Garnet's group has five classes of maximal subgroups up to index 4
    value: $subgroups.subgroups
    equals:
      - {number: 220, index: 2, conjugates: 1}
      - {number: 214, index: 2, conjugates: 1}
      - {number: 206, index: 2, conjugates: 1}
      - {number: 142, index: 3, conjugates: 3}
      - {number: 167, index: 4, conjugates: 4}
  - claim: P4mm is reached through P4/mmm, with its polar axis along any of three
    value: [$chains.index, $chains.classes.conjugates, $chains.chains.symbols]
    equals: [6, [3], [[Pm-3m, P4/mmm, P4mm]]]
  - claim: A cubic crystal has three elastic constants
    value: $elastic.free_parameters
    equals: 3
  - claim: A polarisation lies along the polar axis of the setting or the structure that was given
    value: [$polar_along_a.basis, $unique_axis_c.basis, $polar_structure.basis]
    equals: [[[1, 0, 0]], [[0, 0, 1]], [[1, 0, 0]]]
  - claim: On rhombohedral axes it would depend on the angle, and so is given on the default ones
    value: [$rhombohedral_axes.basis, $rhombohedral_axes.axes]
    equals: [[[0, 0, 1]], "a,b,c;0,0,0"]
  - claim: With a transform, only the one class of monoclinic WO₃ is followed
    value: [$tungsten_oxide.index, "${{ tungsten_oxide.classes | length }}"]
    equals: [96, 1]
