name: groups
description: Each operation of the plugin `groups`, against International Tables or a law.
steps:
  wyckoff:
    op: groups.wyckoff
    with: {group: Pnma}
  splitting:
    op: groups.splitting
    with: {group: Fm-3m, subgroup: Pm-3m, transform: "a,b,c;0,0,0"}
  subgroups:
    op: groups.subgroups
    with: {group: Ia-3d}
  chains:
    op: groups.chains
    with: {group: Pm-3m, subgroup: P4mm}
  elastic:
    op: groups.tensor
    with: {point_group: m-3m, tensor: elastic}
expect:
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
