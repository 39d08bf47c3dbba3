"""seitz beside the real pw.x, Wannier90 and phonopy."""

import json
import re

import numpy as np
from ase import Atoms
from ase.build import bulk
from ase.calculators.emt import EMT
from ase.io import write
from ase.spacegroup import crystal
from phonopy import Phonopy
from phonopy.structure.atoms import PhonopyAtoms
from support import PSEUDO, ROOT, InFolder, skip_without


def rows(array):
    return "".join(" ".join(f"{x:.12f}" for x in row) + "\n" for row in array)


def record(atoms):
    positions = atoms.get_scaled_positions().tolist()
    return {"lattice": atoms.cell.array.tolist(), "positions": positions, "species": list(atoms.symbols)}


class Programs(InFolder):
    def pw(self, atoms, card, control="", system="", pseudo="Si.pz-vbc.UPF"):
        places = "".join("Si " + line + "\n" for line in rows(atoms.get_scaled_positions(wrap=False)).splitlines())
        (self.folder / "pw.in").write_text(
            f"&control pseudo_dir='{PSEUDO}', prefix='si', verbosity='high' {control} /\n"
            f"&system ibrav=0, nat={len(atoms)}, ntyp=1, ecutwfc=12 {system} /\n&electrons /\n"
            f"ATOMIC_SPECIES\nSi 28 {pseudo}\nCELL_PARAMETERS angstrom\n{rows(atoms.cell.array)}"
            f"ATOMIC_POSITIONS crystal\n{places}{card}"
        )
        return self.command("pw.x", "-in", "pw.in")

    def test_pw_keeps_the_points_of_a_written_grid(self):
        displaced = bulk("Si")
        displaced.positions[1] += [0.05, 0.02, 0.11]
        # pw.x looks for a threefold axis only along z and the cube's diagonals.
        rhombohedral = crystal("Si", [(0.1, 0.27, 0.45)], spacegroup=148, setting=2, cellpar=[5.5] * 3 + [80] * 3)
        rhombohedral.set_cell(5 * np.eye(3) + 0.4, scale_atoms=True)
        crystals = [
            crystal("Si", [(0.23, 0, 1 / 3)], spacegroup=152, cellpar=[4.4, 4.4, 5.9, 90, 90, 120]),
            rhombohedral,
            crystal("Si", [(0.38, 0.38, 0.38)], spacegroup=205, cellpar=[5.4, 5.4, 5.4, 90, 90, 90]),
            displaced,
        ]
        for atoms in crystals:
            structure = record(atoms)
            grid = self.call("kgrid.search", structure=structure, min_distance=25, code="espresso")
            points = {"kpoints": grid["kpoints"], "weights": grid["weights"]}
            card = self.call("kgrid.write", format="espresso", structure=structure, **points)["summary"]
            listing = self.pw(atoms, card, ", nstep=0", ", nosym=.true." if "nosym" in card else "")
            self.assertEqual(int(re.search(r"number of k points=\s*(\d+)", listing)[1]), grid["count"])

    def test_files_that_ase_writes_hold_the_same_crystal(self):
        cell, places = [[3, 0.1, 0], [0.4, 4, 0.2], [0.3, 0.5, 5]], [(0, 0, 0), (0.3, 0.4, 0.1), (0.7, 0.2, 0.6)]
        atoms = Atoms("MgO2", cell=cell, scaled_positions=places, pbc=True)
        for kind in ("abinit-in", "aims", "castep-cell", "xsf", "extxyz", "vasp"):
            write(self.folder / "file", atoms, format=kind)
            found = self.call("crystal.read", path="file")["structure"]
            self.assertEqual(found["species"], ["Mg", "O", "O"], kind)
            np.testing.assert_allclose(np.dot(found["positions"], found["lattice"]), atoms.positions, atol=1e-5)

    def test_phonopys_modes_have_the_irreps_that_the_structure_predicts(self):
        places = (np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2 + [0.1, 0.2, 0.3]).tolist()
        structure = {"lattice": (3.7 * np.eye(3)).tolist(), "positions": places, "species": ["Au", "Cu", "Cu", "Cu"]}
        cell = PhonopyAtoms(symbols=structure["species"], cell=structure["lattice"], scaled_positions=places)
        phonons = Phonopy(cell, supercell_matrix=[2, 2, 2], primitive_matrix="P")
        phonons.generate_displacements()
        moved = phonons.supercells_with_displacements
        phonons.forces = [EMT().get_forces(Atoms(c.symbols, c.positions, cell=c.cell, pbc=True)) for c in moved]
        phonons.produce_force_constants()
        phonons.run_band_structure([[[0, 0, 0], [0.5, 0.5, 0.5]]], with_eigenvectors=True)
        phonons.write_yaml_band_structure(filename=self.folder / "band.yaml")
        levels = self.call("modes.label", path="band.yaml", degeneracy=0.01)["levels"]
        self.assertGreater(min(level["purity"] for level in levels), 0.999)
        self.assertEqual(sorted(level["mulliken"] for level in levels if level["mulliken"]), ["T1u"] * 3 + ["T2u"])
        predicted = self.call("modes.vibrations", structure=structure, k="R")["modes"]
        self.assertEqual(
            sorted(level["label"] for level in levels if any(level["k"])),
            sorted(row["irrep"] for row in predicted for _ in range(row["multiplicity"])),
        )

    def study(self, name, *settings):
        """The steps of a shipped pipeline."""
        skip_without("pw.x")
        self.command("seitz", "new", "pipeline", name)
        flags = [word for setting in settings for word in ("--set", setting)]
        return json.loads(self.command("seitz", "run", f"{name}.yaml", "--json", *flags))["steps"]

    def test_the_study_from_silicon_to_its_kp_model(self):
        steps = self.study("dft-to-kp", "mesh=[4,4,4]", "points=30")
        warnings = {name: step["warnings"] for name, step in steps.items() if "warnings" in step}
        self.assertEqual(set(warnings), {"downfolded", "compared"})
        # Silicon's valence bands are warped, and so coarse a mesh does not give the bands between its points.
        self.assertIn("the bands [1, 2, 3] bend differently", warnings["downfolded"][0])
        self.assertIn("the model and the run disagree", warnings["compared"][0])
        self.assertEqual(steps["chosen"]["outputs"]["irreps"], ["GM5+"])
        # These are the light and heavy holes along [100] by finite differences of pw.x's own energies.
        masses = steps["fitted"]["outputs"]["levels"][0]["masses"][0]
        np.testing.assert_allclose(masses, [-0.167, -0.263, -0.263], rtol=0.02)

    def test_the_same_study_with_spin_orbit_coupling(self):
        steps = self.study("dft-to-kp", "spin_orbit=true", "mesh=[3,3,3]", "points=12", "cutoff=14", "min_distance=12")
        split_off, top = steps["fitted"]["outputs"]["levels"]
        self.assertEqual([len(split_off["bands"]), len(top["bands"])], [2, 4])
        # Silicon's measured splitting is 44 meV, and DFT gives a little more.
        self.assertAlmostEqual(top["energy"] - split_off["energy"], 0.048, delta=0.005)

    def test_a_run_of_pw_goes_to_its_verdict(self):
        """Silicon's charge sits on its bonds, in whatever cell and origin it is run."""
        atoms = bulk("Si")
        atoms.rotate(25, (1, 2, 3), rotate_cell=True)
        atoms.translate((0.3, 0.1, 0.2))
        self.pw(atoms, "K_POINTS automatic\n4 4 4 0 0 0\n", "", ", nosym=.true.")
        path = "K_POINTS crystal_b\n4\n0.5 0.5 0.5 4\n0 0 0 4\n0.5 0 0.5 3\n0.5 0.25 0.75 1\n"
        self.pw(atoms, path, ", calculation='bands'", ", nbnd=8")
        # The shipped run must give the same.
        for settings in (["run=si.save"], []):
            outputs = {name: step.get("outputs") for name, step in self.study("dft-bands", *settings).items()}
            self.assertEqual([tick["label"] for tick in outputs["read"]["path"]["ticks"]], list("LΓXW"))
            self.assertAlmostEqual(outputs["read"]["gap"], 0.55, delta=0.15)
            self.assertEqual((outputs["verdict"]["kind"], outputs["verdict"]["obstructed"]), ("atomic", True))
            self.assertTrue((self.folder / "out/labelled.svg").exists())

    def test_the_density_of_another_crystal_is_named(self):
        hydrogen = ROOT / "tests/fixtures/dft/collinear.save"
        steps = self.study("dft-bands", f"grid_run={hydrogen}")
        self.assertIn("another crystal: it has H, and the bands have Si", steps["figure"]["warnings"][0])

    def wannierise(self, projections, spinors=False):
        """Silicon's overlaps on a 3×3×3 grid. It gives a function that runs Wannier90 with more settings."""
        atoms, kpoints = bulk("Si"), np.indices((3, 3, 3)).reshape(3, -1).T / 3
        atoms.positions[1] -= atoms.cell[0]
        spin, pseudo = (", noncolin=.true., lspinorb=.true.", "Si_r.upf") if spinors else ("", "Si.pz-vbc.UPF")
        count = 16 if spinors else 8
        self.pw(atoms, "K_POINTS automatic\n3 3 3 0 0 0\n", "", spin, pseudo)
        card = "K_POINTS crystal\n27\n" + rows(np.c_[kpoints, np.ones(27)])
        self.pw(atoms, card, ", calculation='nscf'", f", nosym=.true., nbnd={count * 7 // 4}" + spin, pseudo)
        places = "".join("Si " + line + "\n" for line in rows(atoms.get_scaled_positions(wrap=False)).splitlines())
        win = (
            f"num_wann {count}\nnum_bands {count * 7 // 4}\nspinors {spinors}\nmp_grid 3 3 3\nnum_iter 0\n"
            "dis_num_iter 0\nwrite_hr true\nwrite_xyz true\n"
            f"begin unit_cell_cart\n{rows(atoms.cell.array)}end unit_cell_cart\n"
            f"begin atoms_frac\n{places}end atoms_frac\n"
            f"begin projections\n{projections}\nend projections\nbegin kpoints\n{rows(kpoints)}end kpoints\n"
            "begin kpoint_path\nG 0.1 0.2 0.35 X 0.5 0.1 0.4\nend kpoint_path\n"
        )
        (self.folder / "si.win").write_text(win)
        self.command("wannier90.x", "-pp", "si")
        (self.folder / "overlaps.in").write_text("&inputpp prefix='si', seedname='si' /\n")
        self.command("pw2wannier90.x", "-in", "overlaps.in")

        def run(settings=""):
            (self.folder / "si.win").write_text(win + settings)
            self.command("wannier90.x", "si")
            return {"path": "si_hr.dat", "win": "si.win", "centres": "si_centres.xyz", "wsvec": "si_wsvec.dat"}

        return run

    def test_hybrids_on_local_axes_in_whichever_cells_wannier90_lists_them(self):
        run = self.wannierise("f=0,0,0: sp3\nf=-0.75,0.25,0.25: s; p: z=1,1,1: x=1,-1,0")
        model, k = run(), [[0.1, 0.2, 0.35]]
        energies = self.call("tb.bands", model=model, kpoints=k)["energies"]
        for settings in ("", "translate_home_cell true", "bands_plot true\nbands_plot_mode cut\ndist_cutoff 99"):
            model = run(settings)
            np.testing.assert_allclose(self.call("tb.bands", model=model, kpoints=k)["energies"], energies, atol=1e-4)
            found = self.call("tb.irreps", model=model, k=[0, 0, 0])
            self.assertEqual(found["irreps"], ["GM1+", "GM5+", "GM4-", "GM2-"])
            self.assertEqual(found["description"]["orbitals"], "the projections")
            self.assertLess(self.call("tb.irreps", model=model, k=[1 / 3, 0, 0])["levels"][0]["deviation"], 1e-3)

    def test_spinors_and_the_position_operator(self):
        model = self.wannierise("Si: s; p", spinors=True)("write_tb true\nwrite_rmn true")
        found = self.call("tb.irreps", model=model, k=[0, 0, 0])
        self.assertEqual(found["description"]["spin_order"], "interleaved")
        self.assertEqual([len(level["bands"]) for level in found["levels"]][:3], [2, 2, 4])
        with (self.folder / "si.win").open("a") as win:
            win.write("\nkpath true\nkpath_task curv\nkpath_num_points 2\nfermi_energy 6.7\ntransl_inv true\n")
        self.command("postw90.x", "si")
        # postw90 lists −Ω.
        expected = -np.loadtxt(self.folder / "si-curv.dat")[0, 1:]
        at = {"kpoints": [[0.1, 0.2, 0.35]], "fermi_energy": 6.7}
        for source in ({**model, "r": "si_r.dat"}, {**model, "path": "si_tb.dat"}):
            np.testing.assert_allclose(
                self.call("tb.curvature", model=source, **at)["curvature"][0], expected, atol=2e-3
            )
