#!/usr/bin/env python3
"""Times each numerical step of wannier-material.yaml on a spinful Wannier model of your own, beside plain NumPy.

Both sides start from the file. NumPy does the heaviest part of each step alone: it is not told the orbitals, and finds
neither the group nor any label.
"""

import argparse
import gzip
import itertools
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from run import ROOT, Bench, best_time, measure
from workloads import Steps, step

PATH = np.linspace([0, 0, 0], [0.5, 0.5, 0.5], 400)
SPECIAL = np.array(list(itertools.product((0, 0.5), repeat=3)))


class Model(NamedTuple):
    cells: np.ndarray
    blocks: np.ndarray

    def at(self, points: np.ndarray) -> np.ndarray:
        return np.tensordot(np.exp(2j * np.pi * points @ self.cells.T), self.blocks, 1)


def read(path: Path) -> Model:
    with gzip.open(path, "rt") if path.suffix == ".gz" else open(path) as file:
        file.readline()
        size = int(file.readline())
        count = int(file.readline())
        degeneracies: list[str] = []
        while len(degeneracies) < count:
            degeneracies += file.readline().split()
        rows = np.loadtxt(file)
    blocks = (rows[:, 5] + 1j * rows[:, 6]).reshape(count, size, size).mT
    return Model(rows[:: size * size, :3], blocks / np.array(degeneracies, float)[:, None, None])


def average(model: Model) -> object:
    """D H(R) D† for twelve operations, with and without time reversal. Any unitary D costs the same."""
    turn = np.fft.fft(np.eye(model.blocks.shape[1]), norm="ortho")
    return sum(turn @ model.blocks @ turn.conj().T for _ in range(24))


def expand(model: Model) -> object:
    """The first and second derivatives of H at Γ, among its states."""
    _, states = np.linalg.eigh(model.blocks.sum(axis=0))
    powers = [powers for powers in itertools.product(range(3), repeat=3) if sum(powers) <= 2]
    factors = np.prod((1j * model.cells[None]) ** np.array(powers)[:, None], axis=2)
    return states.conj().T @ np.tensordot(factors, model.blocks, 1) @ states


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("hr", "win", "structure"):
        parser.add_argument(name, type=lambda word: Path(word).resolve())
    parser.add_argument("occupied", type=int, help="how many bands")
    parser.add_argument("--seitz", type=Path, default=ROOT / "target/release/seitz")
    given = parser.parse_args()
    files = {"path": str(given.hr), "win": str(given.win), "structure": str(given.structure)}
    near_gap = f"{given.occupied - 2}..{given.occupied + 1}"
    gamma = [0, 0, 0]
    # A k·p model needs the steps before it, which are timed with it.
    downfolding = (
        step("tb.symmetrise", model=files)
        | step("tb.irreps", model="$tb_symmetrise.model", k=gamma, bands=near_gap)
        | step(
            "kp.solve",
            structure="$tb_symmetrise.model.structure",
            k=gamma,
            irreps="$tb_irreps.irreps",
            spinor=True,
            time_reversal=True,
            order=2,
        )
        | step("kp.downfold", model="$kp_solve.model", tight_binding="$tb_symmetrise.model", k=gamma, bands=near_gap)
    )
    rows: list[tuple[Steps, Callable[[Model], object]]] = [
        (step("tb.model", None, **files), lambda _: None),
        (step("tb.symmetrise", model=files), average),
        (step("tb.bands", model=files, kpoints=PATH.tolist()), lambda own: np.linalg.eigvalsh(own.at(PATH))),
        (step("tb.irreps", model=files, k=gamma, bands=near_gap), lambda own: np.linalg.eigh(own.at(SPECIAL[:1]))),
        (
            step("bandreps.analyse", model=files, bands=f"0..{given.occupied - 1}"),
            lambda own: np.linalg.eigh(own.at(SPECIAL)),
        ),
        (downfolding, lambda own: (average(own), expand(own))),
    ]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(str(given.seitz.resolve()), Path(folder))
        for steps, work in rows:
            ours = measure(bench.command(steps), repeats=3).seconds
            theirs = best_time(lambda: work(read(given.hr)))  # noqa: B023
            print(f"| {list(steps.values())[-1]['op']} | {ours:.2f} s | {theirs:.2f} s |", flush=True)


if __name__ == "__main__":
    main()
