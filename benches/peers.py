"""The same work by other tools. Each function sets up, and returns the part that is timed."""

import itertools
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import workloads
from wannier_peers import numpy_hall, numpy_material, numpy_nodes, numpy_optical, numpy_surface, numpy_topology
from workloads import Work, parameters

# Snakemake takes too long over 100,000 jobs, so its time is scaled up from this many.
SNAKEMAKE_JOBS = 500


def spgrep_irreps(_: str) -> Work:
    import spglib
    import spgrep

    first_settings = {spglib.get_spacegroup_type(hall).number: hall for hall in range(530, 0, -1)}
    cases = []
    for number, hall in first_settings.items():
        group = spglib.get_symmetry_from_database(hall)
        cell = np.array([[9, 0, 0], [-4.5, 4.5 * 3**0.5, 0], [0, 0, 9]]) if 143 <= number <= 194 else 9 * np.eye(3)
        seeds = [[0.113, 0.237, 0.371], [0.419, 0.053, 0.177], [0.291, 0.447, 0.089]]
        atoms = np.concatenate([group["rotations"] @ seed + group["translations"] for seed in seeds])
        species = np.repeat([1, 2, 3], len(group["rotations"]))
        primitive = spglib.standardize_cell((cell, atoms, species), to_primitive=True, no_idealize=True)
        found, change = spglib.get_symmetry(primitive), primitive[0] @ np.linalg.inv(cell)
        cases += [(primitive[0], found["rotations"], found["translations"], change @ k) for k in workloads.WAVEVECTORS]

    def both_kinds(lattice: np.ndarray, rotations: np.ndarray, shifts: np.ndarray, k: np.ndarray) -> None:
        spgrep.get_spacegroup_irreps_from_primitive_symmetry(rotations, shifts, k)
        spgrep.get_spacegroup_spinor_irreps_from_primitive_symmetry(lattice, rotations, shifts, kpoint=k)

    return lambda: list(itertools.starmap(both_kinds, cases))


def crystod_isotropy(_: str) -> Work:
    import crystod.group

    crystod.group.isotropy_subgroups("Pm-3m", "GM1+")  # loads its tables
    return lambda: crystod.group.isotropy_subgroups_at_kpoint("Pm-3m", "M")


def qsymm_model(name: str) -> Callable[[str], Work]:
    def prepare(seitz: str) -> Work:
        import qsymm

        settings = [f"{key}={json.dumps(value)}" for key, value in parameters(name).items()]
        listed = json.loads(
            subprocess.check_output([seitz, "call", "kp.solve", "--json", "--get=generators", *settings])
        )
        elements = [
            qsymm.PointGroupElement(np.array(g["rotation"]), g["antiunitary"], U=np.array(g["matrix"]) @ [1, 1j])
            for g in listed
        ]
        return lambda: qsymm.continuum_hamiltonian(elements, 3, parameters(name)["order"], prettify=True)

    return prepare


def spglib_grid(_: str) -> Work:
    import spglib

    cell = (workloads.SILICON["lattice"], workloads.SILICON["positions"], [14, 14])
    return lambda: spglib.get_ir_reciprocal_mesh(parameters("kgrid-reduce")["grid"], cell)


def kplib_search(_: str) -> Work:
    import kpLib

    return lambda: [kpLib.get_kpoints(rows, [[0, 0, 0]], [1], min_distance=40) for rows in workloads.LATTICES]


def hermite_forms(size: int, dimension: int) -> np.ndarray:
    below = np.tril_indices(dimension, -1)
    divisors = [n for n in range(1, size + 1) if size % n == 0]
    stacks = []
    for diagonal in (d for d in itertools.product(divisors, repeat=dimension) if np.prod(d) == size):
        entries = np.indices([diagonal[column] for column in below[1]]).reshape(len(below[0]), -1).T
        stacks.append(np.tile(np.diag(diagonal), (len(entries), 1, 1)))
        stacks[-1][:, below[0], below[1]] = entries
    return np.concatenate(stacks)


def classes(forms: np.ndarray, rotations: np.ndarray) -> np.ndarray:
    """One form of each class: those whose images' Hermite forms have the same least code."""
    dimension, base = forms.shape[1], round(np.linalg.det(forms[0])) + 1
    images = (forms[:, None] @ rotations).reshape(-1, dimension, dimension)
    for column in reversed(range(dimension)):
        for row in range(column):
            while len(at := np.flatnonzero(images[:, row, column])):
                pivot, other = images[at, column], images[at, row]
                images[at, column], images[at, row] = (
                    other,
                    pivot - (pivot[:, column] // other[:, column])[:, None] * other,
                )
        images[:, column] *= np.sign(images[:, column, column])[:, None]
        for row in range(column + 1, dimension):
            images[:, row] -= (images[:, row, column] // images[:, column, column])[:, None] * images[:, column]
    entries = images[:, *np.tril_indices(dimension)]
    codes = (entries @ base ** np.arange(entries.shape[1])).reshape(len(forms), -1).min(axis=1)
    return forms[np.unique(codes, return_index=True)[1]]


def proper_half(gram: np.ndarray) -> np.ndarray:
    """One of each pair ±R in the point group."""
    trials = np.array(list(itertools.product((-1, 0, 1), repeat=gram.size))).reshape(-1, *gram.shape)
    group = trials[(trials @ gram @ trials.mT == gram).all(axis=(1, 2))]
    return group[: len(group) // 2]


def numpy_classes(_: str) -> Work:
    rotations = proper_half(np.eye(3, dtype=int) + 1)
    return lambda: [classes(hermite_forms(size, 3), rotations) for size in range(1, 65)]


def numpy_shells(_: str) -> Work:
    rotations, around = proper_half(np.eye(2, dtype=int)), np.indices((3, 3)).reshape(2, -1).T - 1

    def shells(form: np.ndarray) -> object:
        short, long = form
        while (long := long - round(long @ short / (short @ short)) * short) @ long < short @ short:
            short, long = long, short
        basis, sites = np.array([short, long]), np.indices(form.diagonal().tolist()).reshape(2, -1).T
        images = sites[:, None] - (np.linalg.solve(basis.T, sites.T).T.round()[:, None] + around) @ basis
        return [np.unique(lengths.sum(axis=2).min(axis=1), return_counts=True) for lengths in (images**2, abs(images))]

    return lambda: [shells(form) for size in range(8, 401) for form in classes(hermite_forms(size, 2), rotations)]


def lapack_bands(name: str) -> Callable[[str], Work]:
    def prepare(_: str) -> Work:
        model, grid = parameters(name)["model"], parameters(name)["kpoints"]["grid"]
        cells, size = sorted({hopping["cell"] for hopping in model["hoppings"]}), len(model["orbitals"])
        blocks = np.zeros((len(cells), size, size), complex)
        for hopping in model["hoppings"]:
            blocks[cells.index(hopping["cell"]), hopping["from"], hopping["to"]] = complex(*hopping["amplitude"])
        blocks, vectors = np.concatenate([blocks, blocks.conj().mT]), np.concatenate([cells, np.negative(cells)])
        points = np.indices(grid).reshape(len(grid), -1).T / grid

        def levels(batch: np.ndarray) -> np.ndarray:
            return np.linalg.eigvalsh(np.tensordot(np.exp(2j * np.pi * batch @ vectors.T), blocks, 1))

        return lambda: [levels(points[start : start + 4096]) for start in range(0, len(points), 4096)]

    return prepare


def lapack_flake(_: str) -> Work:
    from scipy.linalg import eigvals_banded

    along, across = np.eye(64, k=1), np.eye(60, k=1)
    half = np.kron(along, np.eye(60)) + np.kron(np.eye(64), across) + np.kron(along, across.T)
    matrix = -half - half.T
    band = np.array([np.pad(np.diag(matrix, n), (0, n)) for n in range(61)])
    return lambda: eigvals_banded(band, lower=True)


def spglib_names(seitz: str) -> Work:
    """Names each maximal subgroup from its operations, which is only the last step of finding it."""
    import spglib

    halls = {spglib.get_spacegroup_type(hall).number: hall for hall in range(530, 0, -1)}
    call = [seitz, "call", "groups.subgroups", "--json", "--get=subgroups.number"]
    numbers = [number for group in halls for number in json.loads(subprocess.check_output([*call, f"group={group}"]))]
    groups = [spglib.get_symmetry_from_database(halls[number]) for number in numbers]
    hexagonal = np.array([[1, 0, 0], [-0.5, 0.75**0.5, 0], [0, 0, 1]])
    cells = [hexagonal if 143 <= number <= 194 else np.eye(3) for number in numbers]
    return lambda: [
        spglib.get_spacegroup_type_from_symmetry(group["rotations"], group["translations"], cell)
        for group, cell in zip(groups, cells, strict=True)
    ]


def spgrep_modes(_: str) -> Work:
    """Projects each orbit's displacements on each irrep at Γ."""
    import spglib
    import spgrep

    cell = workloads.large_cell()
    positions, kinds = np.array(cell["positions"]), np.unique(cell["species"], return_inverse=True)[1]

    def work() -> None:
        found = spglib.get_symmetry((cell["lattice"], positions, kinds), symprec=1e-3)
        rotations, shifts = found["rotations"], found["translations"]
        irreps, _ = spgrep.get_spacegroup_irreps_from_primitive_symmetry(rotations, shifts, np.zeros(3))
        for orbit in (positions[kinds == kind] for kind in np.unique(kinds)):
            gaps = orbit[None, :, None] - (orbit @ rotations.mT + shifts[:, None])[:, None]
            permutations = (np.abs(gaps - gaps.round()) < 1e-6).all(axis=3)
            matrices = np.array([np.kron(p, r) for p, r in zip(permutations, rotations, strict=True)])
            for irrep in irreps:
                projectors = np.tensordot(irrep[:, :, 0].conj().T, matrices, 1) * irrep.shape[1] / len(irrep)
                weights, vectors = np.linalg.eigh(projectors[0])
                projectors @ vectors[:, weights > 0.5]

    return work


def icet_alloys(_: str) -> Work:
    from ase.build import bulk
    from icet.tools import enumerate_structures

    return lambda: list(enumerate_structures(bulk("Cu"), range(1, 13), ["Cu", "Au"], niggli_reduce=False))


def icet_quasirandom(_: str) -> Work:
    from ase.build import bulk
    from icet import ClusterSpace
    from icet.tools.structure_generation import generate_sqs_from_supercells

    def work() -> object:
        copper = bulk("Cu", a=3.6)
        space = ClusterSpace(copper, [2.05 * 3.6, 1.45 * 3.6], ["Cu", "Au"])
        shares = {"Cu": 0.75, "Au": 0.25}
        return generate_sqs_from_supercells(space, [copper.repeat(4)], shares, n_steps=20_000, random_seed=1)

    return work


def ase_screen(_: str) -> Work:
    import ase.io
    import spglib

    paths = sorted(workloads.structure_files(1000).iterdir())

    def group(atoms: Any) -> object:
        return spglib.get_symmetry_dataset((atoms.cell[:], atoms.get_scaled_positions(), atoms.numbers), symprec=1e-3)

    return lambda: [group(ase.io.read(path)) for path in paths]


def amcheck_magnets(_: str) -> Work:
    import amcheck
    import ase.io
    import spglib

    paths = sorted(workloads.magnet_files(1000).iterdir())

    def is_altermagnet(atoms: Any) -> bool:
        positions = atoms.get_scaled_positions()
        found = spglib.get_symmetry_dataset((atoms.cell[:], positions, atoms.numbers), symprec=1e-3)
        operations = list(zip(found.rotations, found.translations, strict=True))
        spins = ["dnu"[int(np.sign(moment)) + 1] for moment in atoms.get_initial_magnetic_moments()]
        return amcheck.is_altermagnet(operations, positions, found.equivalent_atoms, list(atoms.symbols), spins)

    return lambda: [is_altermagnet(ase.io.read(path)) for path in paths]


def snakemake_jobs(_: str) -> Work:
    rules = (
        f"rule all:\n  input: expand('{{n}}.txt', n=range({SNAKEMAKE_JOBS}))\nrule one:\n  output: touch('{{n}}.txt')\n"
    )

    def work() -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "Snakefile").write_text(rules)
            subprocess.run(
                [sys.executable, "-m", "snakemake", "--cores=all"], cwd=folder, capture_output=True, check=True
            )

    return work


# For each workload: the peer's name, its set-up, and how many times its work goes into the workload's.
PEERS: dict[str, tuple[str, Callable[[str], Work], float]] = {
    "irreps-all": ("spgrep", spgrep_irreps, 1),
    "isotropy": ("CrystOD", crystod_isotropy, 1),
    "kp-dim4": ("qsymm", qsymm_model("kp-dim4"), 1),
    "kp-dim6": ("qsymm", qsymm_model("kp-dim6"), 1),
    "kgrid-reduce": ("spglib", spglib_grid, 1),
    "kgrid-search": ("kpLib", kplib_search, 1),
    "supercells-3d": ("NumPy", numpy_classes, 1),
    "betts-survey": ("NumPy", numpy_shells, 1),
    "tb-bands": ("LAPACK", lapack_bands("tb-bands"), 1),
    "tb-wannier": ("LAPACK", lambda _: numpy_material("tb-wannier"), 1),
    "tb-cluster": ("LAPACK", lapack_flake, 1),
    "tb-material": ("LAPACK", lambda _: numpy_material("tb-material"), 1),
    "tb-hall": ("LAPACK", lambda _: numpy_hall("tb-hall"), 1),
    "tb-optical": ("LAPACK", numpy_optical, 1),
    "tb-surface": ("NumPy", lambda _: numpy_surface("tb-surface"), 1),
    "tb-topology": ("NumPy, Wilson loops alone", numpy_topology, 1),
    "tb-nodes": ("NumPy", numpy_nodes, 1),
    "large-bands-100": ("NumPy", lambda _: numpy_material("large-bands-100"), 1),
    "large-bands-300": ("NumPy", lambda _: numpy_material("large-bands-300"), 1),
    "large-bands-1000": ("NumPy", lambda _: numpy_material("large-bands-1000"), 1),
    "large-hall-100": ("NumPy", lambda _: numpy_hall("large-hall-100"), 1),
    "large-hall-300": ("NumPy", lambda _: numpy_hall("large-hall-300"), 1),
    "large-surface-100": ("NumPy", lambda _: numpy_surface("large-surface-100"), 1),
    "large-surface-300": ("NumPy", lambda _: numpy_surface("large-surface-300"), 1),
    "subgroups": ("spglib, naming only", spglib_names, 1),
    "vibrations": ("spgrep and NumPy", spgrep_modes, 1),
    "alloys": ("icet", icet_alloys, 1),
    "quasirandom": ("icet", icet_quasirandom, 1),
    "screen": ("ASE and spglib", ase_screen, 1),
    "magnets": ("amcheck", amcheck_magnets, 1),
    "small-jobs": ("Snakemake", snakemake_jobs, 100_000 / SNAKEMAKE_JOBS),
}
