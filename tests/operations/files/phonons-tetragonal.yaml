# One atom in a tetragonal cell, in the layout of phonopy's band.yaml.
natom: 1
lattice:
- [3.0, 0.0, 0.0]
- [0.0, 3.0, 0.0]
- [0.0, 0.0, 4.0]
points:
- symbol: Sn
  coordinates: [0.0, 0.0, 0.0]
  mass: 118.71
phonon:
- q-position: [0.0, 0.0, 0.25]
  band:
  - frequency: 1.0
    eigenvector: [[[0.6, 0.0], [0.8, 0.0], [0.0, 0.0]]]
  - frequency: 1.0
    eigenvector: [[[-0.8, 0.0], [0.6, 0.0], [0.0, 0.0]]]
  - frequency: 2.0
    eigenvector: [[[0.0, 0.0], [0.0, 0.0], [1.0, 0.0]]]
