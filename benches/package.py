"""The Python package's costs: its import, one small call, and some work beside spgrep and NumPy."""

import gzip
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import seitz
import spglib
import spgrep
from peers import spgrep_irreps, spgrep_modes
from spgrep.symmetry import transform
from workloads import WAVEVECTORS, large_cell, wannier_file

REPEATS = 7


def fresh(setup: str, code: str) -> float:
    """The least time that `code` takes in a new interpreter, where nothing is remembered."""
    timed = f"import time; {setup}; began = time.perf_counter(); {code}; print(time.perf_counter() - began)"
    return min(float(subprocess.check_output([sys.executable, "-c", timed])) for _ in range(REPEATS))


def small_call() -> None:
    seitz.supercells.normal_form(matrix=[[2, 1], [0, 3]])


def with_spgrep() -> float:
    """The irreps at one k of each group, from operations that are given to it in a primitive cell."""
    halls = {spglib.get_spacegroup_type(hall).number: hall for hall in range(530, 0, -1)}
    total = 0.0
    for hall in halls.values():
        found = spglib.get_symmetry_from_database(hall)
        rotations, translations, k = transform.transform_symmetry_and_kpoint(
            transform.get_primitive_transformation_matrix(hall),
            found["rotations"],
            found["translations"],
            np.array([0.5, 0, 0]),
        )
        rotations, translations, _ = transform.unique_primitive_symmetry(rotations, translations)
        began = timeit.default_timer()
        spgrep.get_spacegroup_irreps_from_primitive_symmetry(rotations, translations, k)
        total += timeit.default_timer() - began
    return total


def compare(work: str, ours: float, peer: str, theirs: float) -> None:
    print(f"{work}: {1e3 * ours:.1f} ms; {peer} {1e3 * theirs:.0f} ms; {theirs / ours:.0f} times as fast")


def least(work: Callable[[], object], repeats: int = REPEATS) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


RINGS = """
from dataclasses import dataclass
import seitz

@dataclass
class Width:
    width: float

@seitz.operation
def width(t: float, sites: int = 8) -> Width:
    return Width(4 * t)
"""


def python_plugin(items: int) -> float:
    """A whole `seitz run` of a light operation in Python, on an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rings.py").write_text(RINGS)
        step = f"{{op: rings.width, for_each: {{t: 1..{items}}}, with: {{t: $each.t}}}}"
        Path(folder, "p.yaml").write_text(f"plugins: [rings.py]\nsteps: {{w: {step}}}")
        began = timeit.default_timer()
        subprocess.run(["seitz", "run", "p.yaml"], cwd=folder, check=True, capture_output=True)
        return timeit.default_timer() - began


def main() -> None:
    one_item, many = (min(python_plugin(items) for _ in range(REPEATS)) for items in (1, 5000))
    print(f"a plugin in Python: {1e3 * one_item:.0f} ms for one item, and {many / one_item:.1f} times that for 5,000")
    print(f"import seitz, after NumPy: {1e3 * fresh('import numpy', 'import seitz'):.1f} ms")
    print(f"a small call: {1e6 * min(timeit.repeat(small_call, number=1000, repeat=REPEATS)) / 1000:.1f} µs")

    setup = "import numpy; from seitz.irreps import little"
    cases = f"for n in range(1, 231) for k in {WAVEVECTORS} for spinor in (False, True)"
    every = f"[little(group=n, k=k, spinor=spinor).irreps {cases}]"
    compare("230 groups at five k, single and double", fresh(setup, every), "spgrep", least(spgrep_irreps(""), 1))
    one, theirs = "[little(group=n, k=[0.5, 0, 0]).irreps for n in range(1, 231)]", with_spgrep()
    compare("230 groups at one k", fresh(setup, one), "spgrep", theirs)
    compare("the same, with the groups' tables made", fresh(f"{setup}; {one}", one), "spgrep", theirs)

    cell = large_cell()
    modes = least(lambda: seitz.modes.vibrations(structure=cell))
    compare("modes of 500 atoms", modes, "spgrep", least(spgrep_modes(""), 3))

    packed = Path(wannier_file(30, 25))
    (text := packed.with_suffix("")).write_bytes(gzip.decompress(packed.read_bytes()))
    read = least(lambda: seitz.tb.bands(model=text, kpoints=[[0, 0, 0]]))
    compare("reading a Wannier model", read, "loadtxt", least(lambda: np.loadtxt(text, skiprows=4)))


if __name__ == "__main__":
    main()
