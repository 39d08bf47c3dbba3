name: dft-bands
description: >-
  From a finished run of Quantum ESPRESSO, VASP or ABINIT to its bands, its gap, the irreps of its levels and the verdict
  on its topology. The default is a small run of pw.x on silicon, with a cutoff of only 10 Ry.
cite:
  - Giannozzi et al. (2009), for Quantum ESPRESSO, which made the default run.

params:
  # A `.save` folder, a folder of VASP's, a `_WFK` file, or {path: WAVECAR, structure: POSCAR}.
  # The irreps need wave functions, and the verdict needs them at the points that `bandreps.kpoints` lists.
  run: dft/silicon.save
  bands: null # those that the verdict is about, such as 0..17; by default the filled ones
  window: null # the energies shown, in eV from the Fermi level, such as [-13, 6]
  grid_run: $params.run # for the density of states and a metal's Fermi energy: a run on a grid, such as the self-consistent one

steps:
  read:
    op: dft.read
    with: {run: $params.run}
  grid:
    op: dft.read
    with: {run: $params.grid_run}
  figure:
    op: plot.bands
    with:
      run: $read
      fermi_energy: &fermi ${{ grid.zero if read.gap == 0 and grid.dos and grid.dos.is_of_grid else none }}
      dos: ${{ grid.dos if grid.dos and grid.dos.is_of_grid else false }}
      y_range: $params.window
      size: [560, 380]

  irreps:
    op: dft.irreps
    when: $read.has_wave_functions
    with: {run: $params.run}
  labelled:
    op: plot.bands
    when: ${{ read.path is not none }}
    with:
      run: $read
      fermi_energy: *fermi
      labels: $irreps.levels
      categories: $irreps.labels
      order: $irreps.order
      y_range: $params.window
      size: [560, 380]
  verdict:
    op: bandreps.analyse
    when: $read.has_wave_functions
    # A metal, or a run that lacks a point, still gets its bands.
    on_error: skip
    with: {run: $params.run, bands: $params.bands}

print:
  The run: $read.summary
  Wave functions: ${{ 'found' if read.has_wave_functions else 'not in the files, so there are no irreps and no verdict' }}
  Irreps: $irreps.summary
  Verdict: $verdict.summary

outputs:
  labelled.svg: $labelled.figure
  bands.svg: $figure.figure
  levels.csv: $irreps.levels
