name: tb
description: Every operation of the tb plugin, against a closed form or a published value.

params:
  chain: {lattice: chain, t: 1}
  graphene: {lattice: honeycomb, t: 2.7, characters: [pz, pz]}
  # H = sin kx σx + sin ky σy + (1 − cos kx − cos ky) σz, with a Chern number of size 1.
  chern:
    lattice: [[1, 0], [0, 1]]
    orbitals: [[0, 0], [0, 0]]
    onsite: [1, -1]
    hoppings:
      - {from: 0, to: 0, cell: [1, 0], amplitude: -0.5}
      - {from: 0, to: 0, cell: [0, 1], amplitude: -0.5}
      - {from: 1, to: 1, cell: [1, 0], amplitude: 0.5}
      - {from: 1, to: 1, cell: [0, 1], amplitude: 0.5}
      - {from: 0, to: 1, cell: [1, 0], amplitude: [0, -0.5]}
      - {from: 0, to: 1, cell: [-1, 0], amplitude: [0, 0.5]}
      - {from: 0, to: 1, cell: [0, 1], amplitude: -0.5}
      - {from: 0, to: 1, cell: [0, -1], amplitude: 0.5}
  # Bernevig, Hughes and Zhang's quantum spin Hall sheet.
  bhz:
    lattice: square
    bloch: {0z: 1 - cos(k1) - cos(k2), zx: sin(k1), 0y: sin(k2)}
    characters: [s_up, pz_up, s_down, pz_down]
  rashba:
    lattice: square
    bloch: {"0": -2 * (cos(k1) + cos(k2)), x: 0.4 * sin(k2), y: -0.4 * sin(k1)}
    characters: [s_up, s_down]

steps:
  model: {op: tb.model, with: {lattice: honeycomb, t: 2.7}}
  bands: {op: tb.bands, with: {model: $model.model, kpoints: [[0, 0], [1/2, 0], [2/3, 1/3]], weights: true}}
  supercell: {op: tb.supercell, with: {model: $params.chain, supercell: [[3]], open: [0]}}
  trimer: {op: tb.bands, with: {model: $supercell.model, kpoints: [[0.2]]}}
  write: {op: tb.write, with: {model: $params.graphene}}
  reread: {op: tb.bands, with: {model: {path: $write.file}, kpoints: [[0, 0, 0]]}}

  cluster: {op: tb.cluster, with: {model: $params.chain, supercell: [[6]]}}
  bulk: {op: tb.bulk, with: {model: $params.chain, points: 10000}}
  cluster_levels: {op: tb.cluster_levels, with: {model: $params.chain, supercell: [[599]], near: 1.001, count: 1}}
  cluster_dos:
    op: tb.cluster_dos
    with: {model: $params.chain, supercell: [[5000]], boundary: periodic, energies: [1], moments: 64}
  dos: {op: tb.dos, with: {model: $params.chain, grid: [2000], energies: [1], filling: 2/3}}
  fermi: {op: tb.fermi, with: {model: {lattice: hcp, t: 1}, grid: [6, 6, 6], fermi_energy: -8}}

  symmetric:
    op: tb.symmetric
    with:
      structure:
        lattice: [[3.19, 0, 0], [-1.595, 2.76262, 0], [0, 0, 20]]
        positions: [[0, 0, 0], [1/3, 2/3, 0.08], [1/3, 2/3, -0.08]]
        species: [Mo, S, S]
      orbitals: {Mo: [dz2, dxy, dx2-y2]}
  irreps: {op: tb.irreps, with: {model: $params.graphene, k: [2/3, 1/3]}}
  symmetrise:
    op: tb.symmetrise
    with:
      model:
        lattice: square
        hoppings: [{from: 0, to: 0, cell: [1, 0], amplitude: 1}, {from: 0, to: 0, cell: [0, 1], amplitude: 1.02}]

  topology: {op: tb.topology, with: {model: $params.chern, bands: [0], grid: [12, 12]}}
  nodes: {op: tb.nodes, with: {model: $params.graphene, band: 0}}
  hall: {op: tb.hall, with: {model: $params.chern, grid: [40, 40], fermi_energy: 0}}
  curvature: {op: tb.curvature, with: {model: $params.chern, kpoints: [[0, 0]], occupied: 1}}
  optical:
    op: tb.optical
    with: {model: $params.graphene, grid: [400, 400], fermi_energy: 0, energies: 0.8, broadening: 0.08, spin_degeneracy: 2}
  antiferromagnet:
    op: tb.topology
    with:
      model: {lattice: square, spin: blocks, bloch: {0z: 1 - 2 (2 - cos(k1) - cos(k2)), zx: sin(k1), 0y: sin(k2), xx: 0.5}}
      bands: [0, 1]
  band_edge:
    op: tb.surface
    with:
      model: {lattice: square, bloch: {"0000x": 0.5 + cos(k1), "0000y": sin(k1), "00000": 0.2 cos(k2)}}
      normal: 0
      kpoints: [[1/4]]
      energies: 0.5
      broadening: 1e-8
  spin_hall: {op: tb.spin_hall, with: {model: $params.bhz, grid: [40, 40], fermi_energy: 0}}
  transport: {op: tb.transport, with: {model: $params.chain, grid: [4000], fermi_energy: 0, temperature: 300}}
  spins: {op: tb.bands, with: {model: $params.rashba, kpoints: [[0.1, 0]], observables: [spin_y, {orbitals: [0]}]}}
  projected:
    op: tb.dos
    with: {model: $params.graphene, grid: [30, 30], energies: [2], projections: [{orbitals: [0]}, {character: p}]}
  contour: {op: tb.contour, with: {model: $params.rashba, fermi_energy: -3, width: 4, points: 30}}
  zak: {op: tb.topology, with: {model: {lattice: chain, bloch: {x: cos(3 * k1), y: sin(3 * k1), z: 0.75}}, bands: [0]}}
  shifted:
    op: tb.topology
    with:
      model: {lattice: chain, bloch: {x: 1, "0": cos(k1)}, position: [[{from: 0, to: 1, cell: [0], amplitude: -0.2}], [], []]}
      bands: [0]
  berry_phase: {op: tb.berry_phase, with: {model: $params.graphene, bands: [0], centre: [2/3, 1/3], radius: 0.2}}

  face: {op: tb.face, with: {model: {lattice: square, t: 1}, miller: [1, 1]}}
  surface:
    op: tb.surface
    with: {model: {lattice: square, t: 1}, normal: 1, kpoints: [[1/4]], energies: [0], broadening: 1e-5}

expect:
  - claim: Paired levels give no Z₂ where only the product of inversion and time reversal holds
    value: ${{ antiferromagnet.z2 is none }}
    equals: true
  - claim: At its band's edge, each of 16 dimerised chains has the density 2 |Im z / √((z² − 1/4)(z² − 9/4))| / π
    value: $band_edge.bulk
    equals: [[25464.79]]
    tolerance: 0.01
  - claim: Each atom of graphene has three neighbours, at −t
    value: $model.model.hoppings.amplitude
    equals: [[-2.7, 0], [-2.7, 0], [-2.7, 0]]
  - claim: Graphene has the levels ±3t at Γ, ±t at M and 0 at K
    value: $bands.energies
    equals: [[-8.1, 8.1], [-2.7, 2.7], [0, 0]]
  - claim: Its two atoms share each state
    value: $bands.weights.1
    equals: [[0.5, 0.5], [0.5, 0.5]]
  - claim: An open supercell of three sites has three orbitals
    value: $supercell.model.onsite
    equals: [0, 0, 0]
  - claim: They have the levels 0 and ±√2 at any k
    value: $trimer.energies
    equals: [[-1.41421356237, 0, 1.41421356237]]
  - claim: A written model lists its number of orbitals on its second line
    value: ${{ write.file.text | find('\\A.*\n *(\d+)') | number }}
    equals: 2
  - claim: It reads back with the same bands
    value: $reread.energies
    equals: [[-8.1, 8.1]]

  - claim: Benzene's three lowest levels are −2, −1 and −1
    value: {energy: $cluster.ground_energy, gap: $cluster.gap}
    equals: {energy: -4, gap: 2}
  - claim: A half-filled chain has the energy −2/π for each site
    value: $bulk.energy_per_site
    equals: -0.63662
    tolerance: 1e-5
  - claim: An open chain of 599 sites has the level −2 cos(400π/600)
    value: $cluster_levels.energies
    equals: [1]
    tolerance: 1e-8
  - claim: A chain has the density 1/(π √(4 − E²))
    value: $cluster_dos.dos
    equals: [0.1838]
    tolerance: 0.005
  - claim: So it has by simplices, and two thirds of its states lie below E = 1
    value: {dos: $dos.dos, below: $dos.integrated, fermi: $dos.fermi_energy}
    equals: {dos: [0.1838], below: [0.6667], fermi: 1}
    tolerance: 0.001
  - claim: Only the lower band of hcp, which begins at −12, reaches −8
    value: $fermi.bands
    equals: [0]

  - claim: The three-band model of MoS₂ has eight parameters
    value: $symmetric.count
    equals: 8
    cite: Liu et al. (2013)
  - claim: Graphene's Dirac point carries one irrep of two dimensions
    value: $irreps.irreps
    equals: [K6]
  - claim: Hoppings of 1 and 1.02 eV each move by 10 meV to their mean
    value: $symmetrise.change
    equals: 10

  - claim: The lower band has the Chern number −1
    value: $topology.chern
    equals: -1
  - claim: Its Hall conductivity is −C e²/h, for a thickness of 1 Å
    value: $hall.conductivity
    equals: [[0, 0, 3874.05]]
    tolerance: 0.01
  - claim: At Γ its curvature is that of a Dirac cone of mass 1, of size v²/2m²
    value: $curvature.curvature
    equals: [[0, 0, -0.5]]
  - claim: Graphene has two Dirac points, at zero energy
    value: $nodes.nodes
    equals: [{kind: dirac, energy: 0}, {kind: dirac, energy: 0}]
    tolerance: 1e-7
  - claim: Graphene absorbs with e²/4ħ, which is π/2 in units of e²/h
    value: $optical.table.re_sigma_xx
    equals: [1.571]
    tolerance: 0.03
  - claim: A quantum spin Hall sheet that keeps σz carries its spin with e/2π
    value: $spin_hall.table.sigma_zxy
    equals: [-1]
    tolerance: 1e-6
  - claim: A metal has the Lorenz number of Wiedemann and Franz, in 10⁻⁸ V²/K²
    value: ${{ 1e8 * transport.table.kappa_xx[0] / (100 * transport.table.sigma_xx[0] * 300) }}
    equals: 2.443
    tolerance: 0.005
  - claim: Rashba's spins are at right angles to k, and half up
    value: $spins.expectations
    equals: [[[1, 0.5], [-1, 0.5]]]
  - claim: Each atom of graphene has half of its states, and all are p
    value: ${{ [projected.projected[0][0] / projected.dos[0], projected.projected[0][1] / projected.dos[0]] }}
    equals: [0.5, 1]
  - claim: Rashba's Fermi contour is two rings
    value: $contour.count
    equals: 2
  - claim: A field that goes three times round a cone with cos θ = 0.6 gives the phase 3π (1 − cos θ)
    value: $zak.berry_phase
    equals: 3.769911
    tolerance: 1e-5
  - claim: The position operator moves a wire's Wannier centre
    value: $shifted.wannier_centres
    equals: [0.2]
    tolerance: 1e-5
  - claim: A loop round a Dirac point has the Berry phase π
    value: $berry_phase.berry_phase
    equals: 3.14159265359

  - claim: The (11) edge of the square lattice has the period √2
    value: $face.lattice
    equals: [[1.41421356237]]
  - claim: In the middle of its band, a chain has the density 1/π at its end and 1/2π inside
    value: {end: $surface.spectral, inside: $surface.bulk}
    equals: {end: [[0.31831]], inside: [[0.15915]]}
    tolerance: 1e-4
