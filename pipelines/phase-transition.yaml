# seitz run phase-transition.yaml --set parent=high.cif --set distorted=low.cif
name: phase-transition
description: >-
  From the structures of two phases to the modes that drive the transition, a picture of the largest, the groups
  between, and the Landau free energy. It starts on SrTiO₃.
cite:
  - Aroyo, Kirov, Capillas, Perez-Mato and Wondratschek, Acta Cryst. A62, 115 (2006)
  - Orobengoa, Capillas, Aroyo and Perez-Mato (2009), for the amplitudes
params:
  parent: perovskites/cubic.cif
  distorted: perovskites/tilted.cif
  symprec: 1e-3 # Å
  degree: 4
  # Further breaks that are known only by their groups, such as {subgroup: P4mm, transform: "a,b,c;0,0,0"}.
  breaks: []
  group: null # their parent group, if it is not that of `parent`
steps:
  modes:
    op: modes.decompose
    with: {parent: $params.parent, distorted: $params.distorted, symprec: $params.symprec}
  amplitudes:
    op: table.select
    with: {table: $modes.modes, columns: [irrep, k, direction, symbol, primary, amplitude, strain]}
  primary:
    op: table.select
    with: {table: $amplitudes.table, where: primary, columns: [irrep, k]}
  secondary:
    op: table.select
    with:
      table: $amplitudes.table
      where: not primary and (amplitude > 1e-4 or strain > 1e-5)
      columns: [irrep, k]
  picture:
    op: plot.structure
    with: {structure: $modes.reference, arrows: $modes.modes.0.displacements, title: $modes.modes.0.irrep}
  raman:
    op: modes.vibrations
    with: {structure: $params.distorted, symprec: $params.symprec, displacements: false}
  landau:
    op: irreps.landau
    with: {group: $modes.parent_number, subgroup: $modes.number, transform: $modes.transform}
  listed:
    op: irreps.landau
    when: ${{ params.breaks | length > 0 }}
    for_each: {break: $params.breaks}
    with:
      group: ${{ params.group or modes.parent_number }}
      subgroup: $each.break.subgroup
      transform: $each.break.transform
  # A transition of high index may pass the limits of the last three steps. The rest is of use without them.
  energy:
    op: irreps.invariants
    on_error: skip
    with: {group: $modes.parent_number, irreps: $primary.table, secondary: $secondary.table, degree: $params.degree}
  chains:
    op: groups.chains
    on_error: skip
    with: {group: $modes.parent_number, subgroup: $modes.number, transform: $modes.transform}
  graph:
    op: plot.chains
    on_error: skip
    with: {chains: $chains.chains}
print:
  Modes: $modes.summary
  Order parameters: $landau.summary
  Landau theory: $energy.summary
  Vibrations of the distorted phase: $raman.summary
  Order parameters of the listed breaks: $listed.summary
outputs:
  modes.csv: $amplitudes.table
  mode.svg: $picture.figure
  groups.svg: $graph.figure
  order-parameters.json: $landau.order_parameters
