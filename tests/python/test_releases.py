"""What was written against each release, or stored by it, in tests/fixtures/releases. Those files never change."""

import gzip
import json
import pickle
import shutil

import interface
import pytest
import seitz
from support import ROOT, skip_without

RELEASES = ROOT / "tests/fixtures/releases"
# These defaults still hold wherever they gave a result. Where they gave an error, seitz now finds a value that works.
WIDENED = {
    "irreps.landau takes .transform = a,b,c;0,0,0",
    "irreps.subduce takes .transform = a,b,c;0,0,0",
    "tb.irreps takes .degeneracy = 1e-06",
}


def each(pattern):
    found = sorted(RELEASES.glob(f"*/{pattern}"))
    assert found
    return pytest.mark.parametrize("path", found, ids=lambda path: str(path.relative_to(RELEASES)))


@each("interface.txt.gz")
def test_every_name_stays_and_nothing_new_is_required(path):
    promised, present = set(gzip.decompress(path.read_bytes()).decode().splitlines()), interface.lines()
    assert {line for line in promised - present - WIDENED if not line.endswith(interface.REQUIRED)} == set()
    owners = {tuple(line.split()[:2]) for line in promised}
    added = {line for line in present - promised if line.endswith(interface.REQUIRED)}
    assert {line for line in added if tuple(line.split()[:2]) in owners} == set()


@each("pipelines/**/*.yaml")
def test_a_shipped_pipeline_runs_as_it_was(path, tmp_path):
    """Only those that have changed since are kept, so they are laid over today's."""
    release, _, *within = path.relative_to(RELEASES).parts
    for folder in (ROOT / "pipelines", RELEASES / release / "pipelines"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    if path.stem == "dft-to-kp":
        skip_without("pw.x")
    params = {"mesh": [4, 4, 4]} if path.stem == "dft-to-kp" else {}  # pw.x is slow on the default mesh.
    run = seitz.run(tmp_path.joinpath(*within), params, cache=False, out=tmp_path / "out")
    assert set(run.status.values()) == {"ran"}


@each("results.pickle")
def test_pickled_results_open_whole(path, tmp_path):
    run = pickle.loads(path.read_bytes())
    for step, outputs in json.loads(path.with_name("results.json").read_text()).items():
        run[step].save(tmp_path / "step.json")
        assert json.loads((tmp_path / "step.json").read_text()) == outputs
