"""Typed models and the steps that change them, against the same matrices in NumPy and against laws."""

import itertools
import json
import subprocess
from typing import Any

import numpy as np
import sympy
from numpy.testing import assert_allclose
from support import ROOT, InFolder

Model = dict[str, Any]
PAULI = {"0": np.eye(2), "x": np.array([[0, 1], [1, 0]]), "y": np.array([[0, -1j], [1j, 0]]), "z": np.diag([1, -1])}
K = [0.137, -0.291]
K1, K2 = 2 * np.pi * np.array(K)
HALDANE = {
    "lattice": "honeycomb",
    "parameters": {"J": 1, "t2": 0.2, "phi": 0.7, "M": 0.3, "m": 0.1},
    "t": "J",
    "onsite": ["M + m", "-M"],
    "hoppings": [
        {"from": 0, "to": 0, "cell": [[-1, 0], [1, -1], [0, 1]], "amplitude": "t2 exp(i phi)"},
        {"from": 1, "to": 1, "cell": [[1, 0], [-1, 1], [0, -1]], "amplitude": "t2 exp(i phi)"},
    ],
}
FCC = [[0, 2.8, 2.8], [2.8, 0, 2.8], [2.8, 2.8, 0]]
ZINCBLENDE = {"lattice": FCC, "positions": [[0, 0, 0], [0.25, 0.25, 0.25]], "species": ["As", "Ga"]}
SQUARE = {"lattice": "square", "t": 1}


def numbers(pairs: Any) -> Any:
    return np.array(pairs) @ [1, 1j]


def hamiltonian(model: Model, k: list[float]) -> Any:
    """With the phases exp(2πi k·R)."""
    upper = np.diag(model["onsite"]) / 2 + 0j
    for row in model["hoppings"]:
        upper[row["from"], row["to"]] += numbers(row["amplitude"]) * np.exp(2j * np.pi * np.dot(k, row["cell"]))
    return upper + upper.conj().T


class Models(InFolder):
    def made(self, operation: str, **parameters: object) -> Model:
        model: Model = self.call(operation, **parameters)["model"]
        return model

    def levels(self, model: Model, *kpoints: list[float]) -> Any:
        return np.array(self.call("tb.bands", model=model, kpoints=kpoints)["energies"])

    def attempt(self, operation: str, **parameters: object) -> subprocess.CompletedProcess[str]:
        settings = [f"{name}={json.dumps(value)}" for name, value in parameters.items()]
        return subprocess.run(["seitz", "call", operation, *settings], cwd=self.folder, capture_output=True, text=True)

    def refused(self, words: str, operation: str, **parameters: object) -> None:
        done = self.attempt(operation, **parameters)
        self.assertIn(done.returncode, (1, 2))
        self.assertIn(words, done.stderr)


class Typed(Models):
    def test_words_are_kronecker_products(self) -> None:
        bloch = {"0z": "M - (2 - cos(k1) - cos(k2))", "zx": "sin(k1) cos(k2)^2", "y0": "sin(2 kx - k_y + M)"}
        values = {
            "0z": np.cos(K1) + np.cos(K2) - 1.5,
            "zx": np.sin(K1) * np.cos(K2) ** 2,
            "y0": np.sin(2 * K1 - K2 + 0.5),
        }
        model = self.made("tb.model", lattice="square", bloch=bloch, parameters={"M": 0.5})
        expected = sum(value * np.kron(PAULI[a], PAULI[b]) for (a, b), value in values.items())
        assert_allclose(hamiltonian(model, K), expected, atol=1e-12)

    def test_waves_may_span_the_bonds_between_orbitals(self) -> None:
        bloch = [[0, "2 cos(k1/2)", "2 cos(k2/2)"], ["2 cos(k1/2)", 0, 0], ["2 cos(k2/2)", 0, 0]]
        lieb = {"lattice": "square", "orbitals": [[0, 0], [0.5, 0], [0, 0.5]], "bloch": bloch}
        energy = 2 * np.hypot(np.cos(K1 / 2), np.cos(K2 / 2))
        assert_allclose(self.levels(lieb, K), [[-energy, 0, energy]], atol=1e-12)

    def test_matrices_rows_and_columns_give_one_model(self) -> None:
        rashba = {"0": "-2 (cos(k1) + cos(k2))", "x": "0.4 sin(k2)", "y": "-0.4 sin(k1)", "z": 0.1}
        expected = hamiltonian(self.made("tb.model", lattice="square", bloch=rashba), K)
        amplitudes = [{"y": "0.2i"}, [[0, "-0.2i"], ["-0.2i", 0]]]
        columns = {"from": [0, 0], "to": [0, 0], "cell": [[1, 0], [0, 1]], "amplitude": amplitudes}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        for hoppings in (columns, rows):
            model = self.made("tb.model", **SQUARE, onsite=[{"z": 0.1}], hoppings=hoppings)
            assert_allclose(hamiltonian(model, K), expected, atol=1e-12)

    def test_spin_is_the_first_or_the_last_letter_on_any_lattice(self) -> None:
        graphene = {"lattice": "honeycomb", "t": 1}
        for spin, word in {"blocks": "z0", "interleaved": "0z"}.items():
            assert_allclose(
                self.levels(graphene | {"spin": spin, "bloch": {word: 0.1}}, [0, 0]), [[-3.1, -2.9, 2.9, 3.1]]
            )
        places = [[0], [0], [0.5], [0.5]]
        self.refused("different places", "tb.model", lattice="chain", orbitals=places, spin="blocks", bloch={"z0": 1})

    def test_no_number_is_written_as_zero(self) -> None:
        half = self.made("tb.flux", model=SQUARE, flux="1/2")
        self.assertNotIn("sin", self.call("tb.hamiltonian", model=half)["text"])
        tiny = self.call("tb.hamiltonian", model={"lattice": "chain", "bloch": "-3e-13 cos(k1)"})["sympy"]
        assert_allclose(float(sympy.sympify(tiny)[0].subs("k1", 0)), -3e-13)

    def test_what_is_doubtful_gets_a_warning(self) -> None:
        self.assertIn("rounded", self.attempt("tb.model", lattice="chain", bloch="cos(1.0009 k1)").stderr)
        ribbon = self.made("tb.supercell", model=SQUARE, supercell=[[1, 0], [0, 4]], open=[1])
        self.assertIn("along a2", self.attempt("tb.nambu", model=ribbon, pairing="sin(k2)").stderr)
        self.assertEqual(self.attempt("tb.nambu", model=ribbon, pairing="sin(k1)").stderr, "")
        paired = self.made("tb.nambu", model=SQUARE, pairing="sin(k1) + i sin(k2)", chemical_potential=1)
        self.assertIn(
            "holes count as electrons", self.attempt("tb.hall", model=paired, grid=[8, 8], fermi_energy=0).stderr
        )

    def test_holes_are_not_taken_for_electrons(self) -> None:
        paired = self.made("tb.nambu", model=SQUARE, pairing="sin(k1)")
        paired = self.made("tb.supercell", model=paired, supercell=[[1, 0], [0, 2]])
        self.refused("before tb.nambu", "tb.flux", model=paired, flux="1/3")
        self.refused("before tb.nambu", "tb.add_spin", model=paired)
        self.refused("before tb.nambu", "tb.join", up=paired, down=paired)
        self.refused("holes already", "tb.nambu", model=paired, pairing="sin(k1)")

    def test_sites_may_differ_in_size(self) -> None:
        bond = {"from": 0, "to": 1, "cell": [0], "amplitude": [[3, 4]]}
        assert_allclose(
            self.levels({"lattice": "chain", "orbitals": [[0], [0.5]], "hoppings": [bond]}, [0]),
            [[-5, 0, 5]],
            atol=1e-12,
        )

    def test_sympy_gives_the_models_matrix(self) -> None:
        names = {"lambda": 0.3, "E": -1.2, "gamma": 2, "S": 0.4, "t'": 0.1, "D": [0.3, 0.4]}
        bloch = {"x": "lambda sqrt(gamma) sin(k1)/E + t'", "y": "re(D exp(i k2))", "z": "S^2 cos(k1 - 2 k2)"}
        for fields in (HALDANE, {"lattice": "square", "parameters": names, "bloch": bloch}):
            made = self.call("tb.model", **fields)
            values = {name: numbers(x) if isinstance(x, list) else x for name, x in made["model"]["parameters"].items()}
            known = {sympy.Symbol(name): value for name, value in (values | {"k1": K1, "k2": K2}).items()}
            matrix = np.array(sympy.sympify(made["sympy"]).subs(known), dtype=complex)
            assert_allclose(matrix, hamiltonian(made["model"], K), atol=1e-12)

    def test_parameters_outlive_every_step(self) -> None:
        def built(model: Model) -> Model:
            model = self.made("tb.add_spin", model=model, zeeman=["m", 0, "h"], parameters={"h": 0.2})
            model = self.made("tb.flux", model=model, flux="1/3")
            model = self.made("tb.supercell", model=model, supercell=[[1, 0], [0, 2]], open=[1])
            return self.made("tb.nambu", model=model, pairing="M exp(i phi)", chemical_potential="J/2")

        values = {"J": 0, "t2": -0.4, "phi": 2.1, "M": 1, "m": 0.6}
        later = self.made("tb.set", model=built(HALDANE), parameters=values)
        at_once = built(HALDANE | {"parameters": values})
        assert_allclose(hamiltonian(later, K), hamiltonian(at_once, K), atol=1e-12)
        self.assertEqual(len(later["hoppings"]), len(at_once["hoppings"]))

    def test_both_the_numbers_and_the_parameters_of_a_stored_model_can_be_edited(self) -> None:
        model = self.made("tb.model", lattice="chain", t="t", parameters={"t": 1})
        assert_allclose(self.levels(model | {"onsite": [10], "parameters": {"t": 3}}, [0]), [[4]])

    def test_a_model_without_parameters_has_only_the_fields_that_old_plugins_know(self) -> None:
        self.assertNotIn("parameters", self.made("tb.flux", model=SQUARE, flux="1/2"))

    def test_bad_input_is_refused_with_its_cause(self) -> None:
        bond = {"from": 0, "to": 0, "cell": [1], "amplitude": 1}
        for words, fields in {
            "unknown parameter `mas`; did you mean `mass`?": {"bloch": {"z": "mas"}, "parameters": {"mass": 1}},
            "unknown parameter `J`": {"t": "J"},
            "bloch.x: the function is not real": {"bloch": {"x": "exp(i k1)"}},
            "not Hermitian": {"onsite": [[[0, 1], [2, 0]]]},
            "bloch.z: in `sqrt(2 + cos(k1))`: it is not periodic": {"bloch": {"z": "sqrt(2 + cos(k1))"}},
            "spans (-0.5)": {"bloch": {"z": "cos(k1/2)"}},
            "multiplied by the parameter `a`": {"bloch": "cos(a k1)", "parameters": {"a": 1}},
            "one component for each lattice vector": {"bloch": "cos(k2)"},
            "one length": {"bloch": {"z": 1, "zz": 1}},
            "is not finite": {"t": "1/m", "parameters": {"m": 0}},
            "is not real at these values": {"t": "sqrt(m)", "parameters": {"m": -1}},
            "cannot name a parameter": {"t": 1, "parameters": {"pi": 3}},
            "conjugate of row 0": {"hoppings": [bond | {"cell": [[1], [-1]]}]},
            "differ in length": {"hoppings": {"from": [0, 0], "to": [0], "cell": [[1]], "amplitude": [1]}},
            "comma": {"hoppings": [bond | {"amplitude": "2.7 -0.3"}]},
        }.items():
            self.refused(words, "tb.model", lattice="chain", **fields)
        self.refused("not real", "tb.hamiltonian", model={"lattice": "chain", "t": "sqrt(m)", "parameters": {"m": -1}})
        self.refused("more than the limit", "tb.flux", model=SQUARE, flux="1/pi")
        self.refused("tb.add_spin", "tb.nambu", model=SQUARE, pairing=0.1)
        self.refused("L·S is zero", "tb.add_spin", model=SQUARE, spin_orbit={"p": 1})
        self.refused("unknown parameter `t3`", "tb.set", model=HALDANE, parameters={"t3": 1})


class Gallery(InFolder):
    def test_each_example_is_short_and_draws_its_picture(self) -> None:
        self.command(ROOT / "scripts/gallery", self.folder)
        drawn = {path.name for path in self.folder.glob("*.*")}
        self.assertEqual(drawn, {path.name for path in (ROOT / "docs/figures").iterdir()})


class Steps(Models):
    def test_orbitals_that_are_alike_pair_their_spins_in_order(self) -> None:
        fields = {"lattice": "chain", "bloch": {"xz": 1, "0z": 3}}
        for spins in ({"spin": "blocks"}, {"characters": ["s_up", "s_up", "s_down", "s_down"]}):
            bands = self.call("tb.bands", model=fields | spins, kpoints=[[0]], observables=["spin_x"])
            assert_allclose(np.ravel(bands["expectations"]), [1, -1, -1, 1])

    def test_spin_orbit_coupling_gives_the_multiplets_of_an_atom(self) -> None:
        for shell, momentum in {"p": 1, "d": 2, "f": 3}.items():
            atom = self.made("tb.slater_koster", structure="sc", orbitals={"X": shell}, bonds=[])
            coupled = self.made("tb.add_spin", model=atom, spin_orbit={"X": {shell: 2}})
            expected = [-momentum - 1] * 2 * momentum + [momentum] * (2 * momentum + 2)
            assert_allclose(self.levels(coupled, [0, 0, 0]), [expected], atol=1e-12)

    def test_exchange_follows_the_moments(self) -> None:
        neel = {"lattice": [[2]], "positions": [[0], [0.5]], "species": ["Fe", "Fe"], "magmoms": [2, -2]}
        model = self.made("tb.add_spin", model={"lattice": neel, "t": 2}, exchange=3)
        self.assertEqual(model["onsite"], [-3, 3, 3, -3])
        assert_allclose(self.levels(model, [0]), [[-5, -5, 5, 5]])

    def test_joined_channels_turn_with_their_axis(self) -> None:
        up = {"lattice": "chain", "orbitals": [[0.3]], "onsite": [-3]}
        down = {"lattice": "chain", "orbitals": [[0.05]], "onsite": [3]}
        joined = self.made("tb.join", up=up, down=down, axis=[1, 0, 0])
        model = self.made("tb.add_spin", model=joined, zeeman=[0, 0, 4])
        bands = self.call("tb.bands", model=model, kpoints=[[0]], observables=["spin_x", "spin_z"])
        assert_allclose(bands["expectations"][0][0], [0.6, -0.8])

    def test_a_flux_gives_landau_levels_wherever_the_orbitals_lie(self) -> None:
        graphene = {"lattice": "honeycomb", "t": 1}
        levels = self.levels(self.made("tb.flux", model=graphene, flux="1/300"), K)[0]
        assert_allclose(levels[300:304], np.sqrt(2 * np.sqrt(3) * np.pi / 300 * np.array([0, 1, 1, 2])), atol=2e-3)
        # A flux through each cell of a supercell is shared by the cells within it.
        doubled = self.made("tb.supercell", model=HALDANE, supercell=[[1, 0], [0, 2]])
        large = self.made("tb.flux", model=doubled, flux="2/5")
        small = self.made("tb.flux", model=HALDANE, flux="1/5")
        bands = [self.call("tb.bands", model=one, kpoints={"grid": [4, 12]})["energies"] for one in (large, small)]
        for power in range(1, 9):
            assert_allclose(np.mean(np.power(bands[0], power)), np.mean(np.power(bands[1], power)))

    def test_electrons_in_a_field_along_z_have_a_negative_hall_conductivity(self) -> None:
        model = self.made("tb.flux", model=SQUARE, flux="1/5")
        # σxy = −C e²/h.
        self.assertEqual(self.call("tb.topology", model=model, bands=0)["chern"], 1)

    def test_a_d_wave_superconductor_in_three_spellings(self) -> None:
        metal = self.made("tb.add_spin", model=SQUARE)
        bonds = [
            {"from": 0, "to": 0, "cell": cell, "amplitude": {"y": d}} for cell, d in [([1, 0], "i/2"), ([0, 1], "-i/2")]
        ]
        energy = np.hypot(-2 * np.cos(K1) - 2 * np.cos(K2) - 0.5, np.cos(K1) - np.cos(K2))
        models = [
            self.made("tb.nambu", model=metal, pairing=pairing, chemical_potential=0.5)
            for pairing in ("cos(k1) - cos(k2)", {"y": "i (cos(k1) - cos(k2))"}, bonds)
        ]
        assert_allclose(self.levels(models[0], K), [[-energy, -energy, energy, energy]])
        for model in models[1:]:
            assert_allclose(hamiltonian(model, K), hamiltonian(models[0], K), atol=1e-12)

    def test_particles_and_holes_mirror_each_other(self) -> None:
        model = self.made("tb.nambu", model=HALDANE, pairing={"x": "sin(k1)", "y": 0.3, "z": "i sin(k2)"})
        forward, backward = self.levels(model, K, [-x for x in K])
        assert_allclose(forward, -backward[::-1])

    def test_a_lower_group_by_name_by_generators_and_by_a_field(self) -> None:
        def count(**subgroup: object) -> int:
            found = self.call("tb.symmetric", structure="sc", orbitals={"X": ["s", "p"]}, subgroup=subgroup)
            return int(found["count"])

        self.assertEqual(count(electric=[0, 0, 1]), count(generators=["-y,x,z", "-x,y,z"]))
        self.assertEqual(count(point_group="Td"), count(generators=["y,-x,-z", "z,x,y"]))
        self.assertGreater(count(magnetic=[0, 0, 1]), count(generators=["-y,x,z", "-x,y,z", "-x,-y,-z"]))
        self.refused(
            "no direction", "tb.symmetric", structure="sc", orbitals={"X": "s"}, subgroup={"electric": [0, 0, 0]}
        )
        self.refused("3 ways", "tb.symmetric", structure="sc", orbitals={"X": "s"}, subgroup={"point_group": "4mm"})

    def test_the_symmetric_model_keeps_its_parameters_if_asked(self) -> None:
        given = {"structure": "honeycomb", "orbitals": {"X": "p"}, "spinor": True}
        values = {"e1": 1, "t1_1": 0.3, "t1_2": -0.7}
        later = self.made("tb.set", model=self.made("tb.symmetric", **given, keep_parameters=True), parameters=values)
        at_once = self.made("tb.symmetric", **given, values=values)
        assert_allclose(hamiltonian(later, [*K, 0]), hamiltonian(at_once, [*K, 0]), atol=1e-12)


class SlaterKoster(Models):
    def test_entries_of_the_table(self) -> None:
        x, y, z = direction = np.array([2, -3, 6]) / 7
        dimer = {
            "lattice": (10 * np.eye(3)).tolist(),
            "positions": [[0, 0, 0], list(direction / 10)],
            "species": ["A", "B"],
        }
        v = {
            "sp_sigma": 1.1,
            "ps_sigma": 0.2,
            "sd_sigma": -0.7,
            "pd_sigma": -1.3,
            "pd_pi": 0.6,
            "dd_sigma": -0.9,
            "dd_pi": 0.5,
            "dd_delta": -0.1,
        }
        bonds = [{"between": ["A", "B"], "integrals": v}]
        model = self.made(
            "tb.slater_koster", structure=dimer, orbitals=dict.fromkeys("AB", ["s", "p", "d"]), bonds=bonds
        )
        block = hamiltonian(model, [0, 0, 0])[:9, 9:]
        entries = dict(zip(itertools.product(model["characters"][:9], repeat=2), block.flat, strict=True))
        for pair, expected in {
            ("s", "px"): x * v["sp_sigma"],
            ("py", "s"): y * v["ps_sigma"],
            ("s", "dz2"): (z * z - (x * x + y * y) / 2) * v["sd_sigma"],
            ("px", "dxy"): 3**0.5 * x * x * y * v["pd_sigma"] + y * (1 - 2 * x * x) * v["pd_pi"],
            ("dxy", "dyz"): x
            * z
            * (3 * y * y * v["dd_sigma"] + (1 - 4 * y * y) * v["dd_pi"] + (y * y - 1) * v["dd_delta"]),
        }.items():
            assert_allclose(entries[pair], expected, err_msg=str(pair))

    def test_a_twisted_bilayer_slows_the_dirac_cone(self) -> None:
        graphene = {
            "lattice": [[2.46, 0], [1.23, 1.23 * 3**0.5]],
            "positions": [[0, 0], [1 / 3, 1 / 3]],
            "species": ["C", "C"],
        }
        integrals = {"pp_pi": "-2.7 exp((1.42 - r)/decay)", "pp_sigma": "V exp((3.35 - r)/decay)"}
        widths = []
        for between_layers in (0.48, 0):
            made = self.call(
                "tb.slater_koster",
                structure=graphene,
                bilayer={"twist": [4, 5], "distance": 3.35},
                orbitals={"C": "pz"},
                bonds=[{"between": ["C", "C"], "range": 5, "integrals": integrals}],
                parameters={"V": between_layers, "decay": 0.453},
            )
            model = made["model"]
            self.assertAlmostEqual(np.cos(np.radians(made["angle"])), (16 + 80 + 25) / (2 * 61))
            self.assertEqual((len(model["onsite"]), model["parameters"]), (244, {"V": between_layers}))
            widths.append(np.ptp(np.linalg.eigvalsh(hamiltonian(model, [2 / 3 + 0.03, 1 / 3, 0]))[120:124]))
        self.assertTrue(0.9 < widths[0] / widths[1] < 0.99, widths)

    def test_integrals_that_contradict_each_other_are_refused(self) -> None:
        def given(**integrals: float) -> dict[str, object]:
            return {
                "structure": "sc",
                "orbitals": {"X": ["s", "p"]},
                "bonds": [{"between": ["X", "X"], "integrals": integrals}],
            }

        self.assertEqual(
            self.made("tb.slater_koster", **given(sp_sigma=1, ps_sigma=-1)),
            self.made("tb.slater_koster", **given(sp_sigma=1)),
        )
        self.refused("parity", "tb.slater_koster", **given(sp_sigma=1, ps_sigma=1))
        overlapping = [{"between": ["X", "X"], "range": most, "integrals": {"ss_sigma": 1}} for most in (1, 1.5)]
        self.refused("overlap", "tb.slater_koster", **given() | {"bonds": overlapping})
        self.refused("no pi bond", "tb.slater_koster", **given(sp_pi=1))
        self.refused("X has no d orbitals", "tb.slater_koster", **given(sd_sigma=1))


class Papers(Models):
    def solved(self, **parameters: object) -> dict[str, Any]:
        return self.call("kp.solve", k=[0, 0, 0], spinor=True, time_reversal=True, basis="papers", **parameters)

    def semiconductor(self, anion: str, cation: str) -> Model:
        """Near GaAs, or near germanium if the two are one species."""
        onsite = {anion: {"s": -8.3, "p": 1.0}} | {cation: {"s": -2.7, "p": 3.7}}
        integrals = {"ss_sigma": -1.6, "sp_sigma": 2.2, "pp_sigma": 3.0, "pp_pi": -0.8}
        bonds = [{"between": pair, "integrals": integrals} for pair in ([anion, cation], [cation, anion])]
        structure = ZINCBLENDE | {"species": [anion, cation]}
        orbitals = dict.fromkeys(onsite, ["s", "p"])
        model = self.made("tb.slater_koster", structure=structure, orbitals=orbitals, onsite=onsite, bonds=bonds)
        return self.made("tb.add_spin", model=model, spin_orbit={"p": 0.2})

    def test_rashbas_term_has_its_usual_form(self) -> None:
        for group, irrep in [("P4mm", "-GM7"), ("P6mm", "-GM9"), ("P3m1", "-GM6")]:
            matrix = sympy.sympify(self.solved(group=group, irreps=[irrep], order=[1])["sympy"])
            self.assertEqual(
                matrix.expand(), sympy.sympify("alphaR * Matrix([[0, ky + I*kx], [ky - I*kx, 0]])").expand()
            )

    def test_luttingers_parameters_give_the_masses_of_the_holes(self) -> None:
        for species in (["As", "Ga"], ["Ge", "Ge"]):
            crystal = self.semiconductor(*species)
            where = {"k": [0, 0, 0], "bands": [4, 5, 6, 7]}
            irreps = self.call("tb.irreps", model=crystal, **where)["irreps"]
            model = self.solved(structure=crystal["structure"], irreps=irreps, order=2)["model"]
            found = self.call("kp.downfold", model=model, tight_binding=crystal, **where)
            first, second, third = (found["values"][f"gamma{n}"] for n in (1, 2, 3))
            masses = sorted(-1 / np.array(found["levels"][0]["masses"][2]))
            assert_allclose(masses[::2], [first - 2 * second, first + 2 * second], rtol=1e-6)
            self.assertGreater(third, second)

    def test_kanes_model_has_one_p(self) -> None:
        crystal = self.semiconductor("As", "Ga")
        where = {"k": [0, 0, 0], "bands": list(range(2, 10))}
        irreps = self.call("tb.irreps", model=crystal, **where)["irreps"]
        model = self.solved(structure=crystal["structure"], irreps=irreps, order=2)["model"]
        values = self.call("kp.downfold", model=model, tight_binding=crystal, **where)["values"]
        self.assertAlmostEqual(values["Delta"], 0.3)
        self.assertLess(abs(values["deltaP"]), 0.01 * values["P"])
        self.assertLess(abs(values["delta3"]), 0.1)

    def test_a_discretised_model_keeps_its_spin(self) -> None:
        rashba = self.solved(group="P6mm", irreps=["-GM9"], order=2)["model"]
        wire = self.made("kp.discretise", model=rashba, values={"alphaR": 3}, spacing=[1])
        in_field = self.made("tb.add_spin", model=wire, zeeman=[0, 0, 4])
        assert_allclose(self.levels(in_field, [0.25]), [[-5, 5]])
        holes = self.solved(group="Fd-3m", irreps=["-GM10"], order=2)["model"]
        for model in (holes, holes | {"spin": None}):
            self.refused("spinors already", "tb.add_spin", model=self.made("kp.discretise", model=model))

    def test_a_lone_doublet_has_an_energy_and_a_mass(self) -> None:
        terms = self.solved(group="F-43m", irreps=["-GM7"], order=2)["terms"]
        self.assertEqual([term["name"] for term in terms], ["E0", "gammac"])

    def test_a_discretised_model_has_the_same_bands_near_gamma(self) -> None:
        model = self.solved(group="F-43m", irreps=["-GM6", "-GM8", "-GM7"], order=2)["model"]
        values = {term["name"]: float(np.sin(n * n + 1)) for n, term in enumerate(model["terms"])}
        k = np.array([0.3, -0.2, 0.1])
        expected = self.call("kp.bands", model=model, values=values, kpoints=[list(k)])["energies"]
        lattice = self.made("kp.discretise", model=model, values=values, spacing=0.01)
        assert_allclose(self.levels(lattice, list(k * 0.01 / (2 * np.pi))), expected, atol=1e-4)
