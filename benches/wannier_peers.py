"""What a user would write in NumPy for a Wannier model. Each function gives the work that is timed."""

from functools import reduce

import numpy as np
from workloads import Work, parameters


def read_hr(path: str) -> tuple[np.ndarray, np.ndarray]:
    rows = np.loadtxt(path, skiprows=4)
    size = int(rows[:, 3].max())
    return rows[:: size * size, :3], (rows[:, 5] + 1j * rows[:, 6]).reshape(-1, size, size).mT


def in_batches(grid: list[int], size: int) -> list[np.ndarray]:
    """The points of a grid, in batches whose matrices of this size take a few megabytes."""
    points = np.indices(grid).reshape(3, -1).T / grid
    return np.array_split(points, -(-len(points) // max(8, 2**19 // size**2)))


def numpy_material(name: str) -> Work:
    given = parameters(name)

    def work() -> None:
        cells, blocks = read_hr(given["model"])
        for batch in in_batches(given["kpoints"]["grid"], blocks.shape[1]):
            np.linalg.eigvalsh(np.tensordot(np.exp(2j * np.pi * batch @ cells.T), blocks, 1))

    return work


def numpy_hall(name: str) -> Work:
    given = parameters(name)

    def work() -> None:
        cells, blocks = read_hr(given["model"]["path"])
        operators = np.c_[np.ones(len(cells)), 1j * cells][:, :, None, None] * blocks[:, None]
        for batch in in_batches(given["grid"], blocks.shape[1]):
            values = np.tensordot(np.exp(2j * np.pi * batch @ cells.T), operators, 1)
            levels, states = np.linalg.eigh(values[:, 0])
            gaps = np.where(
                (levels[:, :, None] < 0) & (levels[:, None] >= 0), levels[:, None] - levels[:, :, None], np.inf
            )
            slopes = states.conj().mT[:, None] @ values[:, 1:] @ states[:, None] / gaps[:, None]
            (np.roll(slopes, -1, 1) * np.roll(slopes, -2, 1).conj()).imag.sum((0, 2, 3))

    return work


def numpy_optical(_: str) -> Work:
    """The sum over the transitions of each batch is one matrix product."""
    given = parameters("tb-optical")
    photons = np.linspace(*given["energies"].values())[:, None] + 1j * given["broadening"]

    def work() -> None:
        cells, blocks = read_hr(given["model"]["path"])
        operators = np.c_[np.ones(len(cells)), 1j * cells][:, :, None, None] * blocks[:, None]
        sigma = np.zeros((len(photons), 9), complex)
        for batch in in_batches(given["grid"], blocks.shape[1]):
            values = np.tensordot(np.exp(2j * np.pi * batch @ cells.T), operators, 1)
            levels, states = np.linalg.eigh(values[:, 0])
            velocities = states.conj().mT[:, None] @ values[:, 1:] @ states[:, None]
            point, filled, empty = np.nonzero((levels[:, :, None] < 0) & (levels[:, None] >= 0))
            gaps = levels[point, empty] - levels[point, filled]
            dipoles = velocities[point, :, filled, empty]
            weights = np.einsum("ta,tb,t->tab", dipoles, dipoles.conj(), 1 / gaps).reshape(-1, 9)
            sigma += np.reciprocal(gaps + photons) @ weights.conj() - np.reciprocal(gaps - photons) @ weights

    return work


def numpy_surface(name: str) -> Work:
    """Decimation, which doubles the depth that it has taken out in each round."""
    given = parameters(name)

    def work() -> None:
        cells, blocks = read_hr(given["model"])
        reach = int(cells[:, 2].max())
        for k in given["kpoints"]:
            terms = blocks * np.exp(2j * np.pi * cells[:, :2] @ k)[:, None, None]
            layers = {n: terms[cells[:, 2] == n].sum(0) for n in range(-reach, reach + 1)}
            own, down = (sum(np.kron(np.eye(reach, k=n - s), layers[n]) for n in layers) for s in (0, reach))
            inner = (np.linspace(*given["energies"].values())[:, None, None] + 0.01j) * np.eye(
                reach * blocks.shape[1]
            ) - own
            outer, up = inner, np.conj(down).T
            while np.abs(down).max() > 1e-8:
                green = np.linalg.inv(inner)
                below, above = down @ green, up @ green
                returned = below @ up
                outer, inner = outer - returned, inner - returned - above @ down
                down, up = below @ down, above @ up
            np.linalg.inv(outer)

    return work


def numpy_topology(_: str) -> Work:
    """The Wilson loops on half of each of six planes. It does not look for a closing gap."""
    given = parameters("tb-topology")
    steps = given["grid"][0]

    def work() -> None:
        cells, blocks = read_hr(given["model"])
        size = blocks.shape[1]
        half_plane = np.indices((steps // 2 + 1, steps)).reshape(2, -1).T / steps
        for normal, height in np.ndindex(3, 2):
            points = np.insert(half_plane, normal, height / 2, axis=1)
            _, states = np.linalg.eigh(np.tensordot(np.exp(2j * np.pi * points @ cells.T), blocks, 1))
            filled = states[..., : size // 2].reshape(-1, steps, size, size // 2)
            overlaps = filled.conj().mT @ np.roll(filled, -1, axis=1)
            np.linalg.eigvals(reduce(np.matmul, overlaps.swapaxes(0, 1)))

    return work


def numpy_nodes(_: str) -> Work:
    """Newton's method on the two bands, from each local minimum of the gap on the grid. It finds no charges."""
    given = parameters("tb-nodes")
    band, grid = given["band"], given["grid"]

    def work() -> None:
        cells, blocks = read_hr(given["model"])
        operators = np.c_[np.ones(len(cells)), 2j * np.pi * cells][:, :, None, None] * blocks[:, None]
        batches = in_batches(grid, blocks.shape[1])
        sums = (np.tensordot(np.exp(2j * np.pi * batch @ cells.T), blocks, 1) for batch in batches)
        gaps = np.diff(np.concatenate([np.linalg.eigvalsh(one) for one in sums]))[:, band].reshape(grid)
        beside = [np.roll(gaps, sign, axis) for axis in range(3) for sign in (1, -1)]
        points = np.argwhere(gaps <= np.min(beside, axis=0)) / grid
        for _ in range(20):
            values = np.tensordot(np.exp(2j * np.pi * points @ cells.T), operators, 1)
            levels, states = np.linalg.eigh(values[:, 0])
            pair = states[:, None, :, band : band + 2]
            v = pair.conj().mT @ values[:, 1:] @ pair
            slopes = np.stack([v[..., 0, 1].real, v[..., 0, 1].imag, (v[..., 0, 0] - v[..., 1, 1]).real], axis=1)
            steps = np.linalg.pinv(slopes)[..., 2] * np.diff(levels)[:, band, None]
            points += np.clip(steps, -1 / grid[0], 1 / grid[0])

    return work
