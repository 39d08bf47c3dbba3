"""What goes into a paper, through the programs that print it."""

import numpy as np
from PIL import Image
from support import InFolder

TEXT = [
    ("irreps.little", {"group": "Fd-3m", "k": "W", "spinor": True}),
    ("irreps.little", {"group": "P3_121", "k": [0, 0, 0.13], "time_reversal": True}),
    ("irreps.little", {"group": "191.234", "k": "GM"}),
    ("irreps.full", {"group": "P4bm", "k": "X"}),
    ("irreps.point", {"point_group": "6/m", "spinor": True}),
    ("irreps.point", {"point_group": "m-3m"}),
]
MATHEMATICS = [
    (
        "kp.solve",
        {
            "group": "191.234",
            "k": "K",
            "irreps": ["K5", "K6"],
            "order": 2,
            "fields": ["magnetic", "electric", "strain"],
        },
    ),
    ("kp.solve", {"group": "227.129", "k": "GM", "irreps": ["-GM8", "-GM10", "-GM11"], "spinor": True, "order": 1}),
    ("irreps.invariants", {"group": "Pm-3m", "irreps": [{"irrep": "R4+", "k": "R"}, {"irrep": "GM3+", "k": "GM"}]}),
]
AWKWARD = "[{name: 'a_b & 50% #1 {x} ~ ^ \\ $', gap: -1.5e-7}, {name: '[Γ₃⁺ ⊕ Σ, 2 Å, √3 × 10⁻³ < μ, dxy↑]', gap: 2}]"


class Print(InFolder):
    def test_each_kind_of_latex_compiles(self):
        parts = [self.call(operation, **given)["latex"] for operation, given in TEXT]
        parts += [f"\\[{self.call(operation, **given)['latex']}\\]" for operation, given in MATHEMATICS]
        self.command("seitz", "call", "table.select", f"table={AWKWARD}", "--get", "table", "--save", "rows.tex")
        body = "\n\n".join([*parts, r"\input{rows}"])
        head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
        (self.folder / "all.tex").write_text(f"{head}\n{body}\n\\end{{document}}\n")
        self.assertIn("Output written", self.command("pdflatex", "-halt-on-error", "-no-shell-escape", "all.tex"))

    def test_a_typed_column_with_a_gap_is_still_set_as_numbers(self):
        (self.folder / "rows.yaml").write_text(
            "steps: {s: {op: kgrid.path, with: {lattice: chain}}}\noutputs: {rows.tex: {x: [-0.25, 12.5, null]}}"
        )
        self.command("seitz", "run", "rows.yaml")
        self.assertIn("$-0.25$ \\\\\n$12.50$ \\\\\n--", (self.folder / "out/rows.tex").read_text())

    def test_a_pdf_shows_what_the_png_does(self):
        heat = [f"values={np.outer(np.arange(9), np.arange(7)).tolist()}", "title=Γ₃⁺"]
        bands = ["energies=[[0, 1], [0.4, 2], [0, 1.5]]", f"weights={[[[0.2, 0.8], [0.8, 0.2]]] * 3}"]
        for operation, *given in (["plot.map", *heat], ["plot.bands", *bands], ["plot.zone", "lattice=fcc"]):
            for kind in ("png", "pdf"):
                self.command("seitz", "call", operation, *given, f"format={kind}", "--get=figure", f"--save=a.{kind}")
            self.command("pdftoppm", "-r", "288", "-png", "-singlefile", "a.pdf", "b")
            pictures = (Image.open(self.folder / name).convert("RGB").resize((100, 100)) for name in ("a.png", "b.png"))
            png, pdf = (np.asarray(picture, float) for picture in pictures)
            self.assertLess(np.abs(png - pdf).mean(), (255 - png).mean() / 5, operation)
