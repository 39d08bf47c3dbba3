"""Nothing in another library's object is dropped in silence."""

import ase.io
import numpy as np
import pandas as pd
import pytest
import pythtb
import seitz
from ase.build import bulk
from pymatgen.core import Lattice, Structure


def taken(structure):
    return seitz.crystal.supercell(structure=structure, supercell=[1, 1, 1])


def test_an_edit_outranks_the_occupancies_that_ase_kept(tmp_path):
    ase.io.write(tmp_path / "si.cif", bulk("Si", cubic=True))
    atoms = ase.io.read(tmp_path / "si.cif")
    atoms[0].symbol = "P"
    assert seitz.crystal.symmetry(structure=atoms).number == 215


def test_an_edit_outranks_a_label_that_holds_its_letters():
    labelled = {"lattice": 3 * np.eye(3), "positions": [[0, 0, 0], [0.5] * 3], "species": ["Ni1", "Ni2"]}
    atoms = taken(labelled).to_ase()
    atoms[0].symbol = "N"
    assert taken(atoms).structure.species == ["N", "Ni2"]
    assert taken(taken(labelled).to_pymatgen()).structure.species == ["Ni1", "Ni2"]


def test_two_charges_on_one_site_go_round():
    mixed = Structure(Lattice.cubic(3), [{"Fe2+": 0.5, "Fe3+": 0.5}], [[0, 0, 0]])
    assert taken(mixed).structure.species == ["Fe(2+)0.5Fe(3+)0.5"]
    assert taken(mixed).to_pymatgen().composition == mixed.composition


def test_unknown_arrays_and_site_properties_are_named():
    atoms = bulk("Fe")
    atoms.new_array("spins", np.ones(1))
    with pytest.warns(seitz.Warning, match="`spins`"):
        taken(atoms)
    with pytest.warns(seitz.Warning, match="`moment`"):
        taken(Structure(Lattice.cubic(3), ["Fe"], [[0, 0, 0]], site_properties={"moment": [2]}))


def test_a_frames_row_labels_become_a_column():
    frame = pd.DataFrame({"gap": [1.1, 0.7]}, index=["Si", "Ge"])
    assert seitz.table.select(table=frame, sort=["gap"]).table.to_pandas()["index"].tolist() == ["Ge", "Si"]


@pytest.mark.skipif(not hasattr(pythtb, "TBModel"), reason="symbolic terms came with PythTB 2")
def test_symbolic_terms_need_their_values():
    chain = pythtb.TBModel(pythtb.Lattice([[1.0]], [[0.0]], periodic_dirs=[0]))
    chain.set_hop("t", 0, 0, [1])
    with pytest.raises(seitz.Error, match="with_parameters"):
        seitz.tb.bands(model=chain, kpoints=[[0]])
    assert seitz.tb.bands(model=chain.with_parameters(t=-1.0), kpoints=[[0]]).energies[0, 0] == pytest.approx(-2)
