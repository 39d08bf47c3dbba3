"""Tables from other programs, and what must hold within one Python process."""

import datetime
import os
import signal
import subprocess
import sys
import warnings
from fractions import Fraction

import h5py
import numpy as np
import openpyxl
import pytest
import seitz


def test_an_edited_program_is_run_again(tmp_path):
    program = tmp_path / "program"
    for word in ("old", "new"):
        program.write_text(f"#!/bin/sh\necho {word}\n")
        program.chmod(0o755)
        run = seitz.run({"steps": {"a": {"command": [str(program)]}}}, cache=tmp_path / "cache")
        assert run["a"].stdout == f"{word}\n"


def test_nan_is_a_missing_cell_and_a_fraction_is_a_number():
    with pytest.warns(seitz.Warning, match="null in 1 of the rows"):
        kept = seitz.table.select(table={"a": np.array([1, np.nan, 2])}, where="a < 1.5")
    assert kept.table["a"].tolist() == [1]
    assert seitz.table.select(table={"a": [Fraction(1, 4)]}, add={"b": "2 * a"}).table["b"].tolist() == [0.5]


def test_hdf5_keeps_its_numbers_and_an_odd_dataset_costs_only_itself(tmp_path):
    with h5py.File(tmp_path / "t.h5", "w") as file:
        file["t/big"] = np.array([1, 2**63 + 5], ">u8")
        file["t/z"] = np.array([1 + 2j, 3 - 4j], ">c16")
        file["t/single"] = np.array([0.5j, 2], "<c8")
        file["t/x"] = np.array([1.5, -2], ">f4")
        file["odd"] = np.zeros(2, [("a", "i4"), ("b", "S3")])
        file["link"] = h5py.SoftLink("/t/x")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = seitz.table.read(path=tmp_path / "t.h5", key="t").table
    columns = {name: list(column) for name, column in table.to_dict().items()}
    assert columns == {"big": [1, 2**63 + 5], "z": [1 + 2j, 3 - 4j], "single": [0.5j, 2], "x": [1.5, -2]}
    with pytest.warns(seitz.Warning) as said:
        assert seitz.table.read(path=tmp_path / "t.h5").table == table
    assert sorted(str(one.message).split("`")[1] for one in said) == ["odd", "soft links"]


def test_a_workbook_keeps_its_types(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["unused"])
    sheet = book.create_sheet("gaps")
    for row in (
        [],
        [None, "name", "bns", "gap", "day"],
        [None, "Si", "191.240", 1.1, datetime.date(2024, 1, 5)],
        [None, "Ge", "1.1", "#DIV/0!", None],
    ):
        sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    with pytest.warns(seitz.Warning, match="row 4 has #DIV/0!"):
        table = seitz.table.read(path=tmp_path / "b.xlsx", key="gaps").table
    expected = {"name": ["Si", "Ge"], "bns": ["191.240", "1.1"], "gap": [1.1, None], "day": ["2024-01-05", None]}
    assert table.to_dict() == expected


def test_ctrl_c_does_not_wait_for_a_dense_solver():
    code = """
import seitz, sys
hoppings = [{"from": 0, "to": 0, "cell": [n], "amplitude": 1j / n} for n in (1, 2, 5000)]
print(flush=True)
try:
    seitz.tb.cluster(model={"lattice": "chain", "hoppings": hoppings}, supercell=[[9000]], boundary="open")
except KeyboardInterrupt:
    sys.exit(7)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(2)
        child.send_signal(signal.SIGINT)
        try:
            # The solver alone would take minutes.
            assert child.wait(30) == 7
        finally:
            child.kill()


def test_mpi_jobs_side_by_side_are_not_bound_to_one_core(tmp_path):
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    step = {"command": [sys.executable, "-c", "import os; print(len(os.sched_getaffinity(0)))"], "tasks": 1}
    run = seitz.run({"steps": {"a": step | {"env": as_root}}}, cache=False)
    assert int(run["a"].stdout) == len(os.sched_getaffinity(0))
