name: plot
description: Every operation of the plot plugin. Each figure must hold as many shapes as its data call for.

params:
  table: {x: [0, 1, 0, 1], y: [0, 0, 1, 1], z: [1, 3, 3, 4]}

steps:
  fitted:
    op: plot.xy
    with:
      table: {N: [4, 1, 2], e: [1.5, 3, 2], error: [0.1, 0.1, 0.2]}
      x: N
      y: e
      y_error: error
      x_scale: reciprocal
      fit: true
      width: single
      y_label: $E_0$ (eV)
  path: {op: kgrid.path, with: {lattice: square, points: 30}}
  levels: {op: tb.bands, with: {model: {lattice: square, t: 1}, kpoints: $path.path}}
  bands: {op: plot.bands, with: {energies: $levels.energies, path: $path.path, labels: [{k: [0.5, 0.5], energy: 4, label: M1+}]}}
  zone: {op: plot.zone, with: {lattice: fcc}}
  clusters: {op: plot.clusters, with: {lattice: sc, clusters: [[[2, 0, 0], [0, 2, 0], [0, 0, 3]]]}}
  xy: {op: plot.xy, with: {table: $params.table, x: x, y: z, style: points}}
  histogram: {op: plot.histogram, with: {table: $params.table, x: z}}
  heatmap: {op: plot.heatmap, with: {table: $params.table, x: x, y: y, value: z, range: [0, 60]}}
  map: {op: plot.map, with: {values: [[1, 10], [100, 1000]], scale: log}}
  wilson: {op: plot.wilson, with: {centres: [[0], [0.25], [0.5]]}}
  structure: {op: plot.structure, with: {structure: {lattice: [[3, 0, 0], [0, 3, 0], [0, 0, 3]], positions: [[0, 0, 0]], species: [Fe], magmoms: [2]}}}
  octahedra: {op: plot.structure, with: {structure: files/labelled.cif, view: [1, 1, 1]}}
  bonded: {op: plot.structure, with: {structure: files/labelled.cif, view: c, polyhedra: false, bonds: [{between: [Re, O], within: 2}]}}
  chains: {op: plot.chains, with: {chains: [{symbols: [Pm-3m, P4/mmm, P4_2/mmc], indices: [3, 2]}]}}
  optical: {op: tb.optical, with: {model: {lattice: honeycomb, t: 1}, grid: [10, 10], fermi_energy: 0, energies: [1, 2, 3]}}
  response: {op: plot.response, with: {curves: $optical.curves}}
  ring: {op: tb.contour, with: {model: {lattice: square, t: 1}, fermi_energy: -3, points: 20}}
  contour: {op: plot.contour, with: {contour: $ring.contour}}
  sheet: {op: plot.sheet, with: {figures: [$xy.figure, $wilson.figure], columns: 1}}
  named: {op: plot.heatmap, with: {table: $params.table, x: x, y: y, value: z, x_label: '$\Phi$', y_label: mass, label: Chern}}
  narrow_levels: {op: plot.levels, with: {x: [0, 1], energies: [[0], [1]], width: single}}
  narrow_wilson: {op: plot.wilson, with: {centres: [[0], [0.5]], width: single}}
  narrow_histogram: {op: plot.histogram, with: {table: $params.table, x: z, width: single}}
  narrow_response: {op: plot.response, with: {curves: $optical.curves, width: single}}
  legends:
    op: plot.bands
    for_each: {legend: [right, upper_left, none]}
    with: {energies: {first: $levels.energies, second: $levels.energies}, legend: $each.legend}

expect:
  - claim: A legend inside takes no room beside the bands, and none has no names
    value:
      - ${{ legends.figure[1].text[:80] == legends.figure[2].text[:80] and legends.figure[1].text[:80] != legends.figure[0].text[:80] }}
      - ${{ '>second<' in legends.figure[1].text and '>second<' not in legends.figure[2].text }}
    equals: [true, true]
  - claim: A heat map takes its own labels
    value: ${{ ['>Φ<' in named.figure.text, '>mass<' in named.figure.text, '>Chern<' in named.figure.text] }}
    equals: [true, true, true]
  - claim: Levels, Wilson loops, histograms and responses fill a column too
    value:
      - ${{ narrow_levels.figure.text | find('^<svg [^>]*? width="([0-9]+)"') | number }}
      - ${{ narrow_wilson.figure.text | find('^<svg [^>]*? width="([0-9]+)"') | number }}
      - ${{ narrow_histogram.figure.text | find('^<svg [^>]*? width="([0-9]+)"') | number }}
      - ${{ narrow_response.figure.text | find('^<svg [^>]*? width="([0-9]+)"') | number }}
    equals: [325, 325, 325, 325]
  - claim: The points 1 + 2/N lie on that line
    value: $fitted.fits
    equals: [{intercept: 1, slope: 2}]
  - claim: A single column is 86 mm wide, and its label has a subscript
    value: ${{ ['width="325"' in fitted.figure.text, '>0</tspan>' in fitted.figure.text] }}
    equals: [true, true]
  - claim: A level at M, which the path passes once, gets one dot
    value: ${{ bands.figure.text | split('<circle') | length - 1 }}
    equals: 1
  - claim: The zone of fcc has 36 edges, beside the three axes
    value: ${{ zone.figure.text | split('M') | length - 1 }}
    equals: 39
  - claim: A cluster of 2×2×3 has 12 sites
    value: ${{ clusters.figure.text | split('<circle') | length - 1 }}
    equals: 12
  - claim: Each row is a point
    value: ${{ xy.figure.text | split('<circle') | length - 1 }}
    equals: 4
  - claim: Whole numbers get a bin each
    value: $histogram.counts
    equals: [1, 0, 2, 1]
  - claim: The colour bar ends where the range does
    value: ${{ '>60</text>' in heatmap.figure.text and '>70</text>' not in heatmap.figure.text }}
    equals: true
  - claim: Values from 1 to 1000 have four powers of ten on their bar
    value: ${{ map.figure.text | split('>10') | length - 1 }}
    equals: 4
  - claim: A centre at 1/2 shows at both edges
    value: ${{ wilson.figure.text | split('<circle') | length - 1 }}
    equals: 4
  - claim: An atom at the origin has an arrow on each of the eight corners, beside those of the three axes
    value: ${{ structure.figure.text | split('<polygon') | length - 1 }}
    equals: 11
  - claim: Along a threefold axis, each of a cell's eight octahedra shows four faces; the three axes have arrowheads
    value: ${{ octahedra.figure.text | split('<polygon') | length - 1 }}
    equals: 35
  - claim: Eight corners with six bonds each reach 12 oxygens on the edges and 24 outside; each atom has a rim, and the key two dots
    value: ${{ bonded.figure.text | split('<circle') | length - 1 }}
    equals: 90
  - claim: The indices along a chain multiply
    value: ${{ 'index 6<' in chains.figure.text and 'P4₂/mmc' in chains.figure.text }}
    equals: true
  - claim: Graphene conducts alike along x and y, so each of four panels has one curve of three points
    value: ${{ [response.figure.text | split('>xx, yy<') | length - 1, response.figure.text | split('<circle') | length - 1] }}
    equals: [4, 12]
  - claim: A contour without observables names its one band
    value: ${{ contour.figure.text | split('>band ') | length - 1 }}
    equals: 1
  - claim: A sheet holds all that its figures do
    value: ${{ sheet.figure.text | split('<circle') | length - 1 }}
    equals: 8
