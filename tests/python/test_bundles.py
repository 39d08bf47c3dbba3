"""Studies in one file."""

import hashlib
import json
import os
import pty
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import h5py
import pytest
from rocrate.rocrate import ROCrate
from support import ROOT

FILES = {
    "study/p.yaml": """
name: A study
params: {t: 1, data: none}
plugins: [rings.py]
steps:
  found: {op: files.list, with: {pattern: "../shared data/*.csv"}}
  read: {op: table.read, with: {path: $params.data}}
  inner: {pipeline: parts/inner.yaml, with: {t: $params.t}}
  width: {op: rings.width, with: {t: $params.t}}
  echo: {script: echo.sh, interpreter: sh, with: {names: $found.files.name}}
print: {Width: $width.value}
outputs: {all.h5: {width: $width.value, names: $echo.names}, table.csv: $read.table}
expect: [{claim: The width is 4t, value: $width.value, equals: 8}]
""",
    "study/rings.py": "import seitz, helper\n@seitz.operation(cite='Someone 2001')\n"
    "def width(t: float) -> float: return helper.FOUR * t",
    "study/helper.py": "FOUR = 4",
    "study/echo.sh": 'cp "$1" "$2"',
    "study/parts/inner.yaml": """
params: {t: 0}
steps:
  dft: {command: [dft-code], files: {in: {template: in.txt}, pseudo: {file: pseudo}}, collect: [big]}
outputs: {energy.txt: $dft.stdout, big: $dft.big}
""",
    "study/parts/in.txt": "t = ${{ params.t }}",
    "study/parts/pseudo/Si": "silicon",
    "shared data/a.csv": "x\n1",
    "bin/dft-code": "#!/bin/sh\ncat in pseudo/same; yes | head -c 2000000 > big",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEITZ_PYTHON", sys.executable)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def seitz(*words, status=0, **options):
    done = subprocess.run(["seitz", *words], capture_output=True, text=True, **{"stdin": subprocess.DEVNULL} | options)
    assert done.returncode == status, done.stderr + done.stdout
    return done.stdout + done.stderr


@pytest.fixture
def study(tmp_path):
    """Bundles the study twice, and then removes all that it was made from."""
    os.mkdir("author")
    write({f"author/{name}": text for name, text in FILES.items()})
    os.chmod("author/bin/dft-code", 0o755)
    os.symlink("Si", "author/study/parts/pseudo/same")
    settings = ["--set", "t=2", "--set", f"data={tmp_path}/author/shared data/a.csv", "--with-results"]
    environment = os.environ | {"PATH": f"{tmp_path}/author/bin:{os.environ['PATH']}"}
    seitz("bundle", "author/study/p.yaml", "--save", "study.zip", *settings, env=environment)
    seitz("bundle", "p.yaml", "--save", "../../again.zip", *settings, env=environment, cwd="author/study")
    shutil.rmtree("author")
    shutil.rmtree(".seitz")


def rewritten(source, changes, with_hashes=True):
    """A bundle as a stranger could make it."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile("changed.zip", "w", zipfile.ZIP_DEFLATED) as new:
        members = {name: old.read(name) for name in old.namelist()} | changes
        manifest = json.loads(members["seitz-bundle.json"])
        manifest["files"] |= {name: hashlib.sha256(data).hexdigest() for name, data in changes.items() if with_hashes}
        for name, data in (members | {"seitz-bundle.json": json.dumps(manifest)}).items():
            new.writestr(name, data)
    return "changed.zip"


def test_a_study_is_rerun_elsewhere_without_its_dft_code(study):
    assert Path("study.zip").read_bytes() == Path("again.zip").read_bytes()
    refusal = seitz("reproduce", "study.zip", status=2)
    assert all(word in refusal for word in ["rings.py", "echo.sh", "dft-code", "--trust"])
    said = seitz("reproduce", "study.zip", "--trust", "--out", "out", "--report", "r.html")
    assert said.count("identical") == 5 and "All versions are the bundle's" in said
    assert Path("out/inner/energy.txt").read_text() == "t = 2silicon\n"
    report = Path("r.html").read_text()
    assert hashlib.sha256(b"FOUR = 4").hexdigest() in report and "Someone 2001" in report and "op: files.list" in report
    with h5py.File("out/all.h5") as file:
        lineage = json.loads(file.attrs["seitz_lineage"])
    assert [step["step"] for step in lineage["steps"]] == ["found", "width", "echo"] and "rings.py" in lineage["inputs"]
    assert "cannot start `dft-code`" in seitz("reproduce", "study.zip", "--trust", "--rerun-commands", status=1)


@pytest.mark.parametrize("answer, status", [(b"y\n", 0), (b"\n", 2)])
def test_a_terminal_is_asked(study, answer, status):
    ours, theirs = pty.openpty()
    with subprocess.Popen(["seitz", "reproduce", "study.zip"], stdin=theirs, stderr=theirs) as child:
        os.write(ours, answer)
        assert child.wait() == status


def test_it_is_a_workflow_run_ro_crate(study):
    crate = ROCrate("study.zip")
    assert {"https://w3id.org/ro/wfrun/workflow/0.5"} < {profile.id for profile in crate.root_dataset["conformsTo"]}
    assert set(crate.mainEntity.type) == {"File", "SoftwareSourceCode", "ComputationalWorkflow"}
    (action,) = crate.get_by_type("CreateAction")
    assert action["instrument"] is crate.mainEntity and crate.license and crate.datePublished
    values = {one["exampleOfWork"]["name"]: one["value"] for one in action["object"] if one.type == "PropertyValue"}
    assert values["t"] == "2" and len(action["result"]) == len(crate.mainEntity["output"]) == 5
    assert all(hashlib.sha256(one.source.read_bytes()).hexdigest() == one["sha256"] for one in crate.data_entities)


@pytest.fixture
def plain():
    write(
        {"p.yaml": "steps: {t: {op: table.read, with: {path: t.csv}}}\noutputs: {o.csv: $t.table}", "t.csv": "x\n0.5"}
    )
    seitz("bundle", "p.yaml", "--save", "plain.zip")
    return "plain.zip"


def test_outputs_are_identical_equal_or_different(plain):
    assert "identical  o.csv" in seitz("reproduce", plain)
    assert "equal  o.csv, within" in seitz("reproduce", rewritten(plain, {"outputs/o.csv": b"x\n0.5000000000001\n"}))
    changed = rewritten(plain, {"outputs/o.csv": b"x\n0.6\n"})
    assert "DIFFERENT  o.csv: line 2: 0.6 is now 0.5" in seitz("reproduce", changed, status=1)


@pytest.mark.parametrize(
    "step, status, cause",
    [
        ("{op: table.read, with: {path: SECRET}}", 2, "cannot read"),
        ("{op: table.read, with: {path: ../../../../../../../..SECRET}}", 2, "leads out of the bundle"),
        ("{op: files.list, with: {pattern: '../../*'}}", 1, "leads out of the bundle"),
        ("{op: files.list, with: {pattern: '.*/../../../*/*'}}", 1, ""),
        ("{pipeline: ../../x.yaml}", 2, "leads out of the bundle"),
        ("{command: [touch, SECRET.ran], setup: touch SECRET.ran}", 2, "--trust"),
        ("{op: \"${{ 'command' ~ '.run' }}\", with: {command: [touch, SECRET.ran]}}", 2, "--trust"),
    ],
)
def test_a_strangers_pipeline_stays_in_its_folder(plain, tmp_path, step, status, cause):
    write({"secret": "hidden\n42"})
    pipeline = f"steps: {{t: {step}}}".replace("SECRET", str(tmp_path / "secret"))
    said = seitz("reproduce", rewritten(plain, {"study/p.yaml": pipeline.encode()}), status=status)
    assert cause in said and "hidden" not in said and not Path("secret.ran").exists()


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"study/t.csv": b"x\n7"}, "`study/t.csv` is damaged"),
        ({"../escaped": b""}, "inside the bundle"),
        ({"study/extra.csv": b""}, "`study/extra.csv` is not one"),
        ({"zeros": 300 << 20}, "unpacks to more than the limit"),
    ],
)
def test_a_bad_archive_is_refused(plain, changes, cause):
    changed = rewritten(plain, {name: bytes(content) for name, content in changes.items()}, with_hashes=False)
    assert cause in seitz("reproduce", changed, status=2)


def test_a_users_own_claims_are_checked():
    steps = "steps: {t: {op: table.select, with: {table: {x: [1]}}}}\n"
    write({"p.yaml": steps + "expect: [{claim: One, value: $t.table.x, equals: [2]}]", "q.yaml": steps})
    assert "0 of 1 claims hold" in seitz("reproduce", "p.yaml", status=1)
    assert "no `expect`" in seitz("reproduce", "q.yaml", status=2)


def test_a_bundle_of_format_1_is_rerun():
    assert "3 of 3 outputs agree" in seitz("reproduce", ROOT / "tests/fixtures/bundles/format-1.zip")


def test_a_path_may_climb_out_of_a_link_and_no_file_of_the_readers_is_replaced():
    write({"data/x": "", "real/a.csv": "x\n1", "mine/notes.csv": "precious"})
    write({"own/p.yaml": "steps: {r: {op: table.read, with: {path: l/../real/a.csv}}}\noutputs: {notes.csv: $r.table}"})
    Path("own/l").symlink_to("../data")
    seitz("bundle", "p.yaml", "--save", "../b.zip", cwd="own")
    assert "1 of 1 outputs agree" in seitz("reproduce", "b.zip")
    assert "is not empty" in seitz("reproduce", "b.zip", "--out", "mine", status=2)
    assert Path("mine/notes.csv").read_text() == "precious"
