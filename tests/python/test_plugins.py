"""Plugins in Python."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
import seitz
from ase.build import bulk

HEAD = """
import os, sys, time, warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple
import seitz
"""
RINGS = '''
@dataclass
class Width:
    width: float
    process: int

@seitz.operation(cite="Someone 2001")
def width(t: float, sites: int = 8, shape: Literal["ring", "chain"] = "ring") -> Width:
    """The width of a ring of sites.

    Args:
        t (float): The hopping,
            in eV.
    """
    print("noise", flush=True)
    return Width(4 * t, os.getpid())
'''


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("SEITZ_PYTHON", sys.executable)


def plugin(code, name="rings"):
    Path(f"{name}.py").write_text(HEAD + textwrap.dedent(code))


def run(step, **options):
    return seitz.run({"plugins": ["rings.py"], "steps": {"s": step}}, **options)


def command(*words, status=0):
    done = subprocess.run(["seitz", *words], capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr * bool(status)


def test_workers_stay_alive_and_results_are_cached():
    plugin(RINGS)
    step = {"op": "rings.width", "for_each": {"t": "1..500"}, "with": {"t": "$each.t"}}
    outputs = run(step, jobs=2)["s"]
    assert outputs.width.tolist() == [4.0 * t for t in range(1, 501)] and len(set(outputs.process)) <= 2
    assert run(step).status == {"s": "cached"}


def test_annotations_give_the_checks_the_help_and_the_schema():
    plugin(RINGS)
    for given, cause in [("{t: a}", "not a number"), ("{t: 1, sits: 2}", "sites"), ("{t: 1, shape: rng}", "ring")]:
        Path("p.yaml").write_text(f"plugins: [rings.py]\nsteps:\n  w: {{op: rings.width, with: {given}}}")
        assert cause in command("check", "p.yaml", status=2)
    explained = command("explain", "rings.width", "--plugin", "rings.py")
    assert "The width of a ring of sites." in explained and "The hopping, in eV." in explained
    assert json.loads(command("schema", "rings.width", "--plugin", "rings.py"))["allOf"][0]["required"] == ["t"]
    assert command("call", "rings.width", "t=1/8", "--plugin", "rings.py", "--get", "width") == "0.5\n"
    assert "--plugin rings.py" in command("call", "rings.width", "t=1", status=2)


def test_arrays_tables_files_structures_and_models_go_both_ways():
    plugin("""
        import numpy as np, pandas, ase
        from numpy.typing import NDArray

        class Row(NamedTuple):
            name: str
            gap: float | None

        @dataclass
        class All:
            doubled: np.ndarray
            rows: list[Row]
            frame: pandas.DataFrame
            copy: Path
            made: seitz.File
            crystal: ase.Atoms
            number: int
            model: seitz.Model
            top: float

        @seitz.operation
        def everything(x: NDArray[np.float64], table: seitz.Table, rows: list[Row], path: Path, file: seitz.File,
                       crystal: seitz.Structure, named: seitz.Structure, model: seitz.Model) -> All:
            seitz.warn("look twice")
            seitz.progress(1, 2)
            Path("copy.txt").write_text(path.read_text() + file.text + str(len(named.lattice)))
            top = seitz.tb.bands(model=model, kpoints=[[0.5]]).energies[0, 0]
            number = seitz.crystal.symmetry(structure=crystal).number
            made = seitz.File.of("a.txt", "made")
            return All(2 * x, rows, table.to_pandas(), Path("copy.txt"), made, crystal.to_ase(), number, model, top)
    """)
    Path("in.txt").write_text("in")
    bulk("Si").write("POSCAR")
    rows = [{"name": "Si", "gap": 1.1}, {"name": "Cu", "gap": None}]
    given = {"x": [[1, 2]], "table": {"a": [1, 2]}, "rows": rows, "path": "in.txt", "file": "in.txt"}
    given |= {"crystal": "POSCAR", "named": "honeycomb", "model": {"lattice": "chain", "t": 1}}
    with pytest.warns(seitz.Warning, match="look twice"):
        outputs = run({"op": "rings.everything", "with": given})["s"]
    assert outputs.doubled.dtype == np.float64 and outputs.doubled.tolist() == [[2, 4]]
    assert [row.to_dict() for row in outputs.rows] == rows and outputs.frame["a"].tolist() == [1, 2]
    assert (outputs.copy.text, outputs.made.text, outputs.number) == ("inin2", "made", 227)
    assert outputs.crystal.species == ["Si", "Si"] and len(outputs.model.hoppings) == 1
    assert outputs.top == pytest.approx(2)


def test_a_crash_a_timeout_or_an_exception_costs_one_job():
    plugin("""
        @seitz.operation
        def risky(n: int) -> float:
            if n == 1: os.abort()
            if n == 2: time.sleep(600)
            if n == 3: return "text"
            return 1 / (n - 4)
    """)
    step = {"op": "rings.risky", "for_each": {"n": "0..5"}, "with": {"n": "$each.n"}, "timeout": "3s"}
    with pytest.warns(seitz.Warning) as said:
        assert run(step | {"on_error": "skip"})["s"].value == [-0.25, None, None, None, None, 1]
    causes = ["SIGABRT", "timeout", "expected float, found str", "rings.py:13 in risky: return 1 / (n - 4)"]
    assert all(cause in str(warning.message) for cause, warning in zip(causes, said, strict=True))


def test_the_key_covers_local_modules_and_the_versions_of_packages(monkeypatch, tmp_path):
    site = tmp_path / "site-packages"
    (site / "thing-1.0.dist-info").mkdir(parents=True)
    (site / "thing.py").touch()
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")]))
    plugin("""
        import thing
        @seitz.operation
        def value() -> int:
            import helper
            return helper.VALUE
    """)
    for value, version, status in [(1, 1, "ran"), (1, 1, "cached"), (2, 1, "ran"), (2, 2, "ran")]:
        Path("helper.py").write_text(f"VALUE = {value}")
        (site / "thing-1.0.dist-info/METADATA").write_text(f"Name: thing\nVersion: {version}\n")
        done = run({"op": "rings.value"})
        assert (done["s"].value, done.status["s"]) == (value, status)


@pytest.mark.parametrize(
    "code, cause",
    [
        ("import absent", "No module named 'absent'\n  rings.py:7"),
        ("def broken(:", "rings.py:7"),
        ("", "no function with `@seitz.operation`"),
        ("@seitz.operation\ndef f(x) -> int: ...", "rings.py:7: `f`: `x`: it needs a type annotation"),
        ("@seitz.operation\ndef f(x: set[int]) -> int: ...", "cannot carry a value of type set[int]"),
        ("@seitz.operation\ndef f(x: int = 'a') -> int: ...", "`x`: expected int"),
        ("os.abort()", "SIGABRT"),
    ],
)
def test_a_bad_plugin_is_refused_with_the_cause(code, cause):
    plugin(code)
    with pytest.raises(seitz.Error) as refusal:
        run({"op": "rings.f"})
    assert cause in str(refusal.value)


def test_check_says_what_is_missing_and_how_to_get_it(monkeypatch):
    steps = "steps: {a: {op: chains.gap}}"
    Path("p.yaml").write_text("requires: {chains: {version: '>=1.2', from: 'https://example.org/c.git'}}\n" + steps)
    assert "seitz plugins install https://example.org/c.git" in command("check", "p.yaml", status=2)
    Path("p.yaml").write_text("requires: {seitz: '>=99'}\nnovelty: 1\n" + steps)
    assert f"requires seitz >=99, and the one here is {seitz.__version__}" in command("check", "p.yaml", status=2)
    plugin(RINGS)
    monkeypatch.setenv("SEITZ_PYTHON", "/bin/false")
    assert "SEITZ_PYTHON" in command("explain", "rings.width", "--plugin", "rings.py", status=2)


def test_a_plugin_is_installed_from_git_and_removed():
    Path("repository").mkdir()
    plugin(RINGS, "repository/rings")
    git = "git init -q . && git add . && git -c user.name=a -c user.email=a@example.org commit -qm a"
    subprocess.run(git, shell=True, cwd="repository", check=True)
    command("plugins", "install", Path("repository").absolute().as_uri())
    assert "rings.width" in command("plugins")
    assert command("call", "rings.width", "t=1", "--get", "width") == "4\n"
    command("plugins", "uninstall", "rings")
    assert "unknown operation" in command("call", "rings.width", "t=1", status=2)


def test_a_new_package_passes_its_tests_and_is_found_once_pip_installs_it(monkeypatch, tmp_path):
    command("new", "plugin", "loops", "--python")
    subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd="loops", check=True)
    site = tmp_path / "site-packages"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, "./loops"], check=True)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")]))
    assert "loops 0.1.0" in command("plugins")
    Path("p.yaml").write_text("requires: {loops: '>=0.1'}\nsteps: {a: {op: loops.ring, with: {sites: 4}}}")
    assert "bandwidth: 4" in command("run", "p.yaml")
    code = "import seitz; assert seitz.loops.ring(sites=4).bandwidth == 4"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.skipif("SLURM_CONF" not in os.environ, reason="needs the Slurm that .ci/slurm starts")
def test_each_task_on_slurm_keeps_one_worker():
    plugin(RINGS)
    step = {"op": "rings.width", "for_each": {"t": "1..50"}, "with": {"t": "$each.t"}, "slurm": {"tasks": 2}}
    outputs = run(step, executor="slurm")["s"]
    assert outputs.width.tolist() == [4.0 * t for t in range(1, 51)] and len(set(outputs.process)) == 2


@pytest.mark.skipif("SLURM_CONF" not in os.environ, reason="needs the Slurm that .ci/slurm starts")
def test_srun_gives_each_task_its_cores():
    step = {"command": ["sh", "-c", "echo $SLURM_CPUS_PER_TASK"], "tasks": 2, "threads": 3}
    assert seitz.run({"steps": {"s": step}}, executor="slurm")["s"].stdout == "3\n3\n"


def test_the_key_tells_modules_of_one_name_apart():
    plugin("from a import params as A\nfrom b import params as B\n@seitz.operation\ndef f() -> int: return A.K - B.K")
    for first, second in [(1, 5), (5, 1)]:
        for name, value in [("a", first), ("b", second)]:
            Path(name).mkdir(exist_ok=True)
            Path(name, "params.py").write_text(f"K = {value}")
        assert run({"op": "rings.f"})["s"].value == first - second


def test_the_key_covers_a_package_that_is_imported_by_a_computed_name(monkeypatch):
    packages = Path("site-packages").absolute()
    (packages / "foo-1.dist-info").mkdir(parents=True)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(packages), os.environ.get("PYTHONPATH", "")]))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    plugin("import importlib\nfoo = importlib.import_module('foo')\n@seitz.operation\ndef f() -> int: return foo.K")
    for version in [1, 2]:
        (packages / "foo.py").write_text(f"K = {version}")
        (packages / "foo-1.dist-info/METADATA").write_text(f"Name: foo\nVersion: {version}\n")
        assert run({"op": "rings.f"})["s"].value == version


def test_a_data_file_is_in_the_key_or_in_a_warning():
    plugin("""
        def read(name): return int((Path(__file__).parent / name).read_text())
        EARLY = read("early.txt")
        @seitz.operation
        def f() -> int: return EARLY + read("late.txt")
    """)
    Path("late.txt").write_text("10")
    for early in [1, 2]:
        Path("early.txt").write_text(str(early))
        with pytest.warns(match="late.txt, and a bundle lacks it"):
            assert run({"op": "rings.f"})["s"].value == 10 + early


def test_the_key_covers_a_data_file_above_the_plugin():
    Path("code").mkdir()
    plugin(
        "K = int(open(Path(__file__).parent.parent / 'k.txt').read())\n@seitz.operation\ndef f() -> int: return K",
        "code/up",
    )
    for value in [1, 2]:
        Path("k.txt").write_text(str(value))
        assert seitz.run({"plugins": ["code/up.py"], "steps": {"s": {"op": "up.f"}}})["s"].value == value


def test_no_annotation_changes_a_value():
    plugin("""
        import numpy as np
        from numpy.typing import NDArray
        from typing import TypedDict
        class Some(TypedDict, total=False):
            x: int
            y: int
        @seitz.operation
        def small(a: NDArray[np.uint8]) -> list[int]: return a.tolist()
        @seitz.operation
        def phase(a: NDArray[np.complex128]) -> float: return float(np.angle(a.prod()))
        @seitz.operation
        def masked() -> np.ndarray: return np.ma.masked_greater([1.0, 1e20], 10)
        @seitz.operation
        def words(a: list[str | None]) -> str: return repr(a)
        @seitz.operation
        def holes(a: dict[str, float | None], b: Some) -> str: return repr([a, b])
    """)

    def call(name, *words, status=0):
        return command("call", f"rings.{name}", *words, "--plugin", "rings.py", "--json", status=status)

    assert json.loads(call("small", "a=[1,255]"))["value"] == [1, 255]
    assert "256 does not fit" in call("small", "a=[256]", status=1)
    assert json.loads(call("phase", "a=[exp(i pi/4),2i]"))["value"] == pytest.approx(0.75 * np.pi)
    assert "masked array" in call("masked", status=1)
    assert "needs quotes" in call("words", "a=[191.240,null]", status=1)
    assert json.loads(call("holes", "a={x: 1, y: null}", "b={x: 1}"))["value"] == "[{'x': 1.0, 'y': None}, {'x': 1}]"


def test_a_script_keeps_its_warnings_and_names_a_lost_infinity():
    Path("mass.py").write_text("import seitz\n@seitz.step\ndef f():\n  seitz.warn('flat band')\n  return {'m': 1e999}")
    with pytest.warns() as caught:
        seitz.run({"steps": {"s": {"script": "mass.py", "interpreter": sys.executable}}})
    said = " ".join(str(warning.message) for warning in caught)
    assert "flat band" in said and "no infinity" in said


def test_a_bundle_refuses_a_plugin_that_it_would_lack():
    plugin(RINGS)
    Path("p.yaml").write_text("steps: {s: {op: rings.width, with: {t: 1}}}")
    assert "under `plugins`" in command("bundle", "p.yaml", "--plugin", "rings.py", "--save", "p.zip", status=2)


def test_the_lineage_has_a_parameter_that_holds_a_reference():
    import h5py

    Path("p.yaml").write_text("""
        steps:
          s: {op: tb.cluster, for_each: {t: [1.25, 2.5]}, with: {model: {lattice: chain, t: $each.t}, supercell: [[4]]}}
        outputs: {r.h5: {e: $s.ground_energy}}
    """)
    command("run", "p.yaml")
    with h5py.File("out/r.h5") as file:
        (step,) = json.loads(file.attrs["seitz_lineage"])["steps"]
    assert "$each.t" in step["with"]["model"] and "1.25" in step["for_each"]["t"]


@pytest.mark.skipif("SLURM_CONF" not in os.environ, reason="needs the Slurm that .ci/slurm starts")
def test_srun_passes_the_environment_on_where_sbatch_exports_none(monkeypatch):
    monkeypatch.setenv("SBATCH_EXPORT", "NONE")
    step = {"command": ["/bin/sh", "-c", "echo $X"], "tasks": 1, "env": {"X": "kept"}}
    assert seitz.run({"steps": {"s": step}}, executor="slurm")["s"].stdout == "kept\n"
