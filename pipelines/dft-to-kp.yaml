# It needs pw.x and Wannier90: apt install quantum-espresso quantum-espresso-data wannier90
name: dft-to-kp
description: >-
  From the structure of an insulator, through pw.x and Wannier90, to labelled bands and a k·p model. The defaults are
  those of a quick run on silicon; raise `cutoff` and `mesh` for converged numbers. The run has neither magnetism nor
  spin–orbit coupling.
cite:
  - Giannozzi et al. (2009), for Quantum ESPRESSO.
  - Pizzi et al. (2020), for Wannier90.

params:
  structure: dft/silicon.vasp
  pseudopotentials: {Si: /usr/share/espresso/pseudo/Si.pz-vbc.UPF}
  cutoff: 20 # Ry
  min_distance: 20 # Å, for the self-consistent grid
  mesh: [5, 5, 5] # the grid of the Wannier functions
  dft_bands: 14
  projections: ["Si: s; p"]
  functions: 8 # how many they are
  frozen: 3.6 # the bands are kept exactly up to this far above the highest occupied level, in eV
  k: [0, 0, 0] # in the basis dual to the structure's cell
  bands: [1, 2, 3] # of the Wannier model, counted from 0
  order: 2
  tasks: null # MPI processes for pw.x
  setup: null # such as `module load espresso wannier90`

steps:
  given:
    op: crystal.read
    with: {path: $params.structure}
  crystal:
    # The run has no spin, so every later step must see the crystal without its moments.
    op: crystal.supercell
    with:
      structure: {lattice: $given.structure.lattice, positions: $given.structure.positions, species: $given.structure.species}
      supercell: [1, 1, 1]
  grid:
    op: kgrid.search
    with: {structure: $crystal.structure, min_distance: $params.min_distance, code: espresso}
  card:
    op: kgrid.write
    with: {format: espresso, structure: $crystal.structure, kpoints: $grid.kpoints, weights: $grid.weights}

  scf:
    command: [pw.x, -in, scf.in]
    files: {scf.in: {template: dft/scf.in}, pseudo: {file: $params.pseudopotentials}}
    collect: {save: save}
    tasks: $params.tasks
    setup: $params.setup
  nscf:
    command: [pw.x, -in, nscf.in]
    files: {nscf.in: {template: dft/nscf.in}, pseudo: {file: $params.pseudopotentials}, save: $scf.save}
    collect: {save: save/crystal.save}
    tasks: $params.tasks
    setup: $params.setup
  neighbours:
    command: [wannier90.x, -pp, crystal]
    files: {crystal.win: {template: dft/crystal.win}}
    collect: {win: crystal.win, nnkp: crystal.nnkp}
    setup: $params.setup
  overlaps:
    command: [pw2wannier90.x, -in, overlaps.in]
    files:
      overlaps.in: "&inputpp prefix = 'crystal', outdir = 'save', seedname = 'crystal' /\n"
      crystal.nnkp: $neighbours.nnkp
      save/crystal.save: $nscf.save
    collect: {amn: crystal.amn, mmn: crystal.mmn, eig: crystal.eig}
    setup: $params.setup
  wannier:
    command: [wannier90.x, crystal]
    files: {crystal.win: $neighbours.win, crystal.amn: $overlaps.amn, crystal.mmn: $overlaps.mmn, crystal.eig: $overlaps.eig}
    collect: {hr: crystal_hr.dat, wsvec: crystal_wsvec.dat}
    setup: $params.setup

  model:
    op: tb.symmetrise
    with: {model: {path: $wannier.hr, wsvec: $wannier.wsvec, win: $neighbours.win}}
  path:
    op: kgrid.path
    with: {structure: $crystal.structure, points: 300}
  bands:
    op: tb.bands
    with: {model: $model.model, kpoints: $path.path}
  labels:
    op: tb.irreps
    with: {model: $model.model, k: $path.ticks}
  figure:
    op: plot.bands
    with: {energies: $bands.energies, path: $path.path, labels: $labels.levels, y_label: Energy (eV), size: [720, 380]}

  chosen:
    op: tb.irreps
    with: {model: $model.model, k: $params.k, bands: $params.bands}
  kp:
    op: kp.solve
    with: {structure: $model.model.structure, k: $params.k, irreps: $chosen.irreps, time_reversal: true, order: $params.order}
  downfolded:
    op: kp.downfold
    with: {model: $kp.model, tight_binding: $model.model, k: $params.k, bands: $params.bands}

print:
  The run: ${{ 'without spin; the moments of the structure are left out' if given.structure.magmoms else 'without spin' }}
  Total energy (Ry): ${{ scf.stdout | find('^! +total energy += +(\S+)') | number }}
  The model: $model.description
  Levels at k: $chosen.levels
  k·p model: $kp.summary
  Its values, in eV and Å: $downfolded.values
  Masses along x, y and z: $downfolded.levels.masses
  Principal masses: $downfolded.levels.principal_masses

outputs:
  bands.svg: $figure.figure
  levels.csv: $labels.levels
  hamiltonian.tex: $kp.latex
  crystal_hr.dat: $wannier.hr
  crystal.win: $neighbours.win
