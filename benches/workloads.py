"""What is timed: for each name, the steps of a pipeline at a given scale of work."""

import gzip
import itertools
import math
import multiprocessing
import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

Steps = dict[str, dict[str, Any]]
# What is timed of a peer.
Work = Callable[[], object]

SCRATCH = tempfile.TemporaryDirectory()
WAVEVECTORS: list[list[float]] = [[0, 0, 0], [0, 0, 0.5], [0, 0.5, 0], [0.5, 0.5, 0], [0.5, 0.5, 0.5]]
SILICON = {
    "lattice": [[0, 2.715, 2.715], [2.715, 0, 2.715], [2.715, 2.715, 0]],
    "positions": [[0, 0, 0], [0.25, 0.25, 0.25]],
    "species": ["Si", "Si"],
}
LATTICES: list[list[list[float]]] = [
    [[4.1, 0, 0], [0.9, 5.2, 0], [-1.3, 0.7, 5.9]],
    [[3.8, 0, 0], [0, 5.1, 0], [-1.5, 0, 6.2]],
    [[3, 2.6, 0], [-3, 2.6, 0], [-2.1, 0, 8.3]],
    [[5.2, 0, 0], [0, 5.7, 0], [0, 0, 6.6]],
    [[-3, 3, 2.4], [3, -3, 2.4], [3, 3, -2.4]],
    [[5, 1, 1], [1, 5, 1], [1, 1, 5]],
    [[4.8, 0, 0], [-2.4, 2.4 * math.sqrt(3), 0], [0, 0, 6.3]],
    [[0, 4, 4], [4, 0, 4], [4, 4, 0]],
]
# The two models of Table 1 of Zhang et al. (2023).
L4L4: dict[str, Any] = {"group": "226.123", "k": "L", "irreps": ["-L4L4"], "spinor": True}
R4R5: dict[str, Any] = {"group": "218.82", "k": "R", "irreps": ["R4R5"]}


def random_model(dimension: int, orbitals: int, squared_reach: int) -> dict[str, Any]:
    """Complex hoppings between all orbitals, to every cell within a reach."""
    draw = random.Random(1).uniform
    cells = [
        cell for cell in itertools.product(range(-3, 4), repeat=dimension) if math.hypot(*cell) ** 2 <= squared_reach
    ]
    pairs = itertools.product(range(orbitals), range(orbitals), cells)
    forward = [(a, b, cell) for a, b, cell in pairs if (a, b, cell) < (b, a, tuple(-n for n in cell))]
    hoppings = [{"from": a, "to": b, "cell": cell, "amplitude": [draw(-1, 1), draw(-1, 1)]} for a, b, cell in forward]
    return {"orbitals": [[0] * dimension] * orbitals, "hoppings": hoppings}


def step(op: str, for_each: dict[str, Any] | None = None, **parameters: object) -> Steps:
    each = {name: f"$each.{name}" for name in for_each or {}}
    return {op.replace(".", "_"): {"op": op, "for_each": for_each, "with": parameters | each}}


def grown(size: int, scale: float, power: float) -> int:
    """The size at which work that goes as size^power is `scale` times as much."""
    return round(size * scale ** (1 / power))


def irreps(scale: float) -> Steps:
    points = [[x + zone, y, z] for zone in range(round(scale)) for x, y, z in WAVEVECTORS]
    return step("irreps.little", {"group": "1..230", "k": points, "spinor": [False, True]})


def isotropy(scale: float) -> Steps:
    labels = [f"M{number}{parity}" for number in range(1, 6) for parity in "+-"]
    return step(
        "irreps.isotropy", {"k": [[0.5, 0.5, zone] for zone in range(round(scale))], "irrep": labels}, group=221
    )


def grid_search(scale: float) -> Steps:
    structures = [{"lattice": lattice, "positions": [[0, 0, 0]], "species": ["X"]} for lattice in LATTICES]
    return step("kgrid.search", {"structure": structures}, min_distance=grown(40, scale, 3))


def survey(scale: float) -> Steps:
    cells = step("supercells.enumerate", lattice="square", sizes=f"8..{grown(400, scale, 2)}")
    return cells | step("betts.rank", lattice="square", supercells="$supercells_enumerate.supercells", top=3)


def bands(model: dict[str, Any] | str, grid: list[int]) -> Callable[[float], Steps]:
    return lambda scale: step("tb.bands", model=model, kpoints={"grid": [round(scale * grid[0]), *grid[1:]]})


def wannier_file(orbitals: int, squared_reach: int, gap: float = 0) -> str:
    path = Path(SCRATCH.name, f"{orbitals}-{squared_reach}-{gap}_hr.dat.gz")
    if not path.exists():
        # A child's peak memory is never less than its parent's, so this process must stay small.
        writer = multiprocessing.Process(target=write_wannier, args=(path, orbitals, squared_reach, gap))
        writer.start()
        writer.join()
    return str(path)


def write_wannier(path: Path, orbitals: int, squared_reach: int, gap: float) -> None:
    """A compressed _hr.dat whose random hoppings fall off with distance. A `gap` lifts half of its orbitals."""
    import numpy as np

    cells = [cell for cell in itertools.product(range(-7, 8), repeat=3) if sum(n * n for n in cell) <= squared_reach]
    halves = np.random.default_rng(1).uniform(-1, 1, (len(cells), orbitals, orbitals, 2)) @ [1, 1j]
    # The list of cells, reversed, is that of their opposites. Large models keep the bandwidth of one with 30 orbitals.
    blocks = (halves + halves[::-1].conj().mT) / 2 * min(1, math.sqrt(30 / orbitals))
    blocks *= np.exp(-1.5 * np.linalg.norm(cells, axis=1))[:, None, None]
    blocks[len(cells) // 2] += np.diag(gap * (np.arange(orbitals) >= orbitals // 2))
    pairs = [f"{m + 1:5}{n + 1:5}" for n, m in itertools.product(range(orbitals), repeat=2)]
    with gzip.open(path, "wt", compresslevel=6 if orbitals < 100 else 1) as file:
        file.write(f"random\n{orbitals}\n{len(cells)}\n" + " 1" * len(cells) + "\n")
        for (x, y, z), block in zip(cells, blocks, strict=True):
            rows = zip(pairs, block.T.ravel().tolist(), strict=True)
            file.write("".join(f"{x:5}{y:5}{z:5}{pair}{t.real:12.6f}{t.imag:12.6f}\n" for pair, t in rows))


def hall(orbitals: int, squared_reach: int, divisions: int) -> Callable[[float], Steps]:
    def steps(scale: float) -> Steps:
        model = {"path": wannier_file(orbitals, squared_reach), "lattice": "sc"}
        return step("tb.hall", model=model, grid=[round(divisions * scale), divisions, divisions], fermi_energy=0)

    return steps


def material(orbitals: int, squared_reach: int, divisions: int) -> Callable[[float], Steps]:
    return lambda scale: bands(wannier_file(orbitals, squared_reach), [divisions] * 3)(scale)


def topology(scale: float) -> Steps:
    return step("tb.topology", model=wannier_file(30, 25, gap=12), bands="0..14", grid=[grown(48, scale, 3)] * 3)


def nodes(scale: float) -> Steps:
    return step("tb.nodes", model=wannier_file(16, 8), band=7, grid=[grown(32, scale, 3)] * 3)


def optical(scale: float) -> Steps:
    model, energies = {"path": wannier_file(16, 47), "lattice": "sc"}, {"from": 0, "to": 6, "points": 201}
    grid = [round(32 * scale), 32, 32]
    return step("tb.optical", model=model, grid=grid, fermi_energy=0, energies=energies, broadening=0.1)


def surface(orbitals: int, squared_reach: int, points: int, energies: int) -> Callable[[float], Steps]:
    def steps(scale: float) -> Steps:
        return step(
            "tb.surface",
            model=wannier_file(orbitals, squared_reach),
            normal=2,
            kpoints=[[n / 50, 0] for n in range(round(points * scale))],
            energies={"from": -1, "to": 1, "points": energies},
        )

    return steps


def structure_files(count: int) -> Path:
    """CIFs of two elements, in cells of several kinds and of random sizes."""
    folder, draw = Path(SCRATCH.name, f"structures-{count}"), random.Random(1)
    folder.mkdir(exist_ok=True)
    for number in range(count):
        group, a, c = draw.choice([62, 123, 139, 166, 194, 221, 225]), draw.uniform(6, 8), draw.uniform(9, 12)
        lengths = {62: (a, c, a + 1), 221: (a, a, a), 225: (a, a, a)}.get(group, (a, a, c))
        angles = (90, 90, 120 if group in (166, 194) else 90)
        tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"]
        cell = "".join(f"_cell_{tag} {value:.4f}\n" for tag, value in zip(tags, lengths + angles, strict=True))
        columns = "".join(f"_atom_site_{tag}\n" for tag in ("label", "type_symbol", "fract_x", "fract_y", "fract_z"))
        sites = f"loop_\n{columns}Ti1 Ti 0 0 0\nO1 O 0 0 {draw.uniform(0.28, 0.36):.4f}\n"
        (folder / f"{number}.cif").write_text(f"data_x\n{cell}_space_group_IT_number {group}\n{sites}")
    return folder


def screen(scale: float) -> Steps:
    found = step("files.list", pattern=f"{structure_files(round(1000 * scale))}/*.cif")
    return found | step("crystal.symmetry", {"structure": "$files_list.files.file"})


def magnet_files(count: int) -> Path:
    """Strained cells of MnTe, MnF₂, NiO and LaMnO₃ in turn, with their moments, as extended XYZ."""
    folder = Path(SCRATCH.name, f"magnets-{count}")
    if folder.exists():
        return folder
    folder.mkdir()
    draw = random.Random(1).uniform
    for number, (vectors, atoms) in zip(range(count), itertools.cycle(magnets()), strict=False):
        wide, high = draw(0.95, 1.05), draw(0.95, 1.05)
        cell = [[wide * x, wide * y, high * z] for x, y, z in vectors]
        lattice = " ".join(f"{x:.8f}" for row in cell for x in row)
        lines = [str(len(atoms)), f'Lattice="{lattice}" Properties=species:S:1:pos:R:3:initial_magmoms:R:1']
        for name, position, moment in atoms:
            place = " ".join(f"{sum(x * row[i] for x, row in zip(position, cell, strict=True)):.8f}" for i in range(3))
            lines.append(f"{name} {place} {moment}")
        (folder / f"{number}.xyz").write_text("\n".join(lines) + "\n")
    return folder


def magnets() -> list[tuple[list[list[float]], list[tuple[str, list[float], float]]]]:
    """For each, the lattice and every atom's element, position and moment."""

    def pnma(name: str, x: float, y: float, z: float, moment: float = 0) -> list[tuple[str, list[float], float]]:
        """An orbit, in which the screw axes along a and b reverse the moment."""
        turned = [(x, y, z, 1), (0.5 - x, -y, z + 0.5, 1), (-x, y + 0.5, -z, -1), (x + 0.5, 0.5 - y, 0.5 - z, -1)]
        orbit = {tuple(round(s * u % 1, 6) for u in image[:3]): image[3] for image in turned for s in (1, -1)}
        return [(name, list(position), sign * moment) for position, sign in orbit.items()]

    telluride = [("Te", [1 / 3, 2 / 3, 0.25], 0.0), ("Te", [2 / 3, 1 / 3, 0.75], 0.0)]
    fluoride = [("F", p, 0.0) for p in ([0.305, 0.305, 0], [0.695, 0.695, 0], [0.805, 0.195, 0.5], [0.195, 0.805, 0.5])]
    oxide = [("O", [0.25] * 3, 0.0), ("O", [0.75] * 3, 0.0)]
    rhombohedron = [[1.7 * math.cos(n * math.tau / 3), 1.7 * math.sin(n * math.tau / 3), 4.81] for n in range(3)]
    manganite = pnma("La", 0.051, 0.25, 0.99) + pnma("Mn", 0, 0, 0.5, 3.9)
    manganite += pnma("O", 0.485, 0.25, 0.078) + pnma("O", 0.309, 0.041, 0.723)
    hexagonal = [[4.15, 0, 0], [-2.075, 2.075 * math.sqrt(3), 0], [0, 0, 6.71]]
    return [
        (hexagonal, [("Mn", [0, 0, 0], 4.6), ("Mn", [0, 0, 0.5], -4.6), *telluride]),
        ([[4.87, 0, 0], [0, 4.87, 0], [0, 0, 3.3]], [("Mn", [0, 0, 0], 4.6), ("Mn", [0.5] * 3, -4.6), *fluoride]),
        (rhombohedron, [("Ni", [0, 0, 0], 1.9), ("Ni", [0.5] * 3, -1.9), *oxide]),
        ([[5.75, 0, 0], [0, 7.66, 0], [0, 0, 5.53]], manganite),
    ]


def screen_magnets(scale: float) -> Steps:
    found = step("files.list", pattern=f"{magnet_files(round(1000 * scale))}/*.xyz")
    return found | step("crystal.spin_symmetry", {"structure": "$files_list.files.file"}, points=0)


def large_cell() -> dict[str, Any]:
    """Ten general orbits of Pm-3m and three special ones: 500 atoms."""
    draw = random.Random(1).uniform
    seeds = [[draw(0.02, 0.48) for _ in range(3)] for _ in range(10)] + [[0.3, 0, 0], [0.3, 0.5, 0.5], [0.2, 0.2, 0.2]]
    signs = list(itertools.product((1, -1), repeat=3))
    turned = [[(point, sign) for point in itertools.permutations(seed) for sign in signs] for seed in seeds]
    orbits = [sorted({tuple(x * s % 1 for x, s in zip(*pair, strict=True)) for pair in own}) for own in turned]
    species = [f"X{number}" for number, orbit in enumerate(orbits) for _ in orbit]
    return {"lattice": [[20, 0, 0], [0, 20, 0], [0, 0, 20]], "positions": sum(orbits, []), "species": species}


def every_group(op: str, scale: float, **axes: object) -> Steps:
    """Each other setting is another job."""
    return step(op, {"group": "1..230", "transform": [f"a,b,c;{n},0,0" for n in range(round(scale))], **axes})


def alloys(scale: float) -> Steps:
    sizes = f"1..{12 + round(math.log2(scale))}"
    return step("supercells.decorate", structure="fcc", sizes=sizes, substitute={"X": ["Cu", "Au"]})


def quasirandom(scale: float) -> Steps:
    return step(
        "supercells.quasirandom",
        structure="fcc",
        supercell=[4, 4, 4],
        composition={"X": {"Cu": 48, "Au": 16}},
        cutoffs=[2.05, 1.45],
        steps=round(20_000 * scale),
    )


def flake(scale: float) -> Steps:
    supercell = [[grown(64, scale, 2), 0], [0, 60]]
    return step("tb.cluster", model={"lattice": "triangular", "t": 1}, supercell=supercell, boundary="open")


def small_jobs(scale: float) -> Steps:
    """Each job is next to no work, so this times the engine."""
    job = {"op": "supercells.normal_form", "with": {"matrix": [["$each.n"]]}}
    return {"jobs": job | {"for_each": {"n": f"1..{round(scale * 100_000)}"}}}


WORKLOADS: dict[str, Callable[[float], Steps]] = {
    "irreps-all": irreps,
    "isotropy": isotropy,
    "kp-dim4": lambda scale: step("kp.solve", None, order=grown(8, scale, 3), **L4L4),
    "kp-dim6": lambda scale: step("kp.solve", None, order=grown(6, scale, 3), **R4R5),
    "kgrid-reduce": lambda scale: step("kgrid.reduce", structure=SILICON, grid=[grown(240, scale, 3)] * 3),
    "kgrid-search": grid_search,
    "supercells-3d": lambda scale: step("supercells.enumerate", lattice="fcc", sizes=f"1..{grown(64, scale, 3)}"),
    "betts-survey": survey,
    "tb-bands": bands(random_model(2, 4, 1), [1000, 1000]),
    "tb-wannier": material(8, 8, 64),
    "tb-cluster": flake,
    "tb-material": material(30, 25, 32),
    "tb-hall": hall(16, 47, 48),
    "tb-optical": optical,
    "tb-surface": surface(30, 25, points=8, energies=101),
    "tb-topology": topology,
    "tb-nodes": nodes,
    "large-bands-100": material(100, 4, 16),
    "large-bands-300": material(300, 1, 8),
    "large-bands-1000": material(1000, 1, 3),
    "large-hall-100": hall(100, 4, 12),
    "large-hall-300": hall(300, 1, 6),
    "large-surface-100": surface(100, 4, points=4, energies=41),
    "large-surface-300": surface(300, 1, points=2, energies=21),
    "subgroups": lambda scale: every_group("groups.subgroups", scale),
    "vibrations": lambda scale: step(
        "modes.vibrations", {"k": [[0, 0, n] for n in range(round(scale))]}, structure=large_cell()
    ),
    "bandreps": lambda scale: every_group("bandreps.list", scale, spinor=[False, True], time_reversal=[False, True]),
    "alloys": alloys,
    "quasirandom": quasirandom,
    "screen": screen,
    "magnets": screen_magnets,
    "small-jobs": small_jobs,
}


def parameters(name: str) -> dict[str, Any]:
    """Those of a workload's first step."""
    return next(iter(WORKLOADS[name](1).values()))["with"]
