"""The manual's commands, word for word."""

import re
import shutil
import subprocess
import unittest

from support import ROOT, InFolder


def as_script(page: str) -> str:
    """Its shell blocks, with each Rust block written to src/lib.rs."""
    blocks = re.findall(r"^```(sh|rust)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)
    return "".join(code if kind == "sh" else f"cat >src/lib.rs <<'RUST'\n{code}RUST\n" for kind, code in blocks)


def sessions(text: str) -> list[tuple[str, str]]:
    """Each command of the console blocks, with the output that follows it."""
    blocks = "".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S))
    found = re.findall(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", blocks, re.M)
    return [(command.replace("\n> ", "\n"), output) for command, output in found]


def anchors(text: str) -> list[str]:
    headings = re.findall(r"^#+ (.*)", text, re.M)
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


class Manual(InFolder):
    def test_every_shown_output_is_what_its_command_prints(self) -> None:
        """A line of `…` stands for any lines, and a command may be shown without its output."""
        root, shown = self.folder, 0
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            self.folder = root / page.stem
            self.folder.mkdir()
            for command, output in sessions(page.read_text()):
                printed = re.sub(r" +$", "", self.command("bash", "-e", "-c", command), flags=re.M).strip("\n") + "\n"
                pattern = "(?:.*\n)*".join(map(re.escape, re.split(r"^…\n", output or "…\n", flags=re.M)))
                self.assertTrue(re.fullmatch(pattern, printed), f"{page.name}: {command}{printed}")
                shown += bool(output)
        self.assertGreater(shown, 10)

    def test_every_link_leads_somewhere_and_every_page_is_in_the_contents(self) -> None:
        pages = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]
        for page in pages:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
            for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                self.assertTrue(not heading or heading in anchors(target.read_text()), f"{page.name}: {path}#{heading}")
        contents = (ROOT / "docs/SUMMARY.md").read_text() + "(SUMMARY.md)"
        self.assertEqual([page.name for page in (ROOT / "docs").glob("*.md") if f"({page.name})" not in contents], [])

    def test_every_guide_opens_with_an_output_and_a_picture(self) -> None:
        guides = re.findall(r"^- \[I have .*\]\((.*)\)", (ROOT / "docs/SUMMARY.md").read_text(), re.M)
        self.assertGreater(len(guides), 7)
        for guide in guides:
            opening = (ROOT / "docs" / guide).read_text().split("\n## ")[0]
            self.assertTrue(any(output for _, output in sessions(opening)) and "](figures/" in opening, guide)

    def test_the_tutorial(self) -> None:
        commands = "".join(command for command, _ in sessions((ROOT / "docs/tutorial.md").read_text()))
        self.assertIn("claims hold", self.command("bash", "-e", "-c", commands + as_script("tutorial.md")))
        self.assertTrue((self.folder / "out/KPOINTS").exists())

    def test_a_new_plugin_can_use_the_science_without_a_checkout(self) -> None:
        self.command("seitz", "new", "plugin", "lindhard")
        crate = self.folder / "lindhard"
        (crate / "Cargo.toml").write_text((crate / "Cargo.toml").read_text().replace("# seitz-", "seitz-"))
        shutil.copytree(ROOT / "examples/lindhard/src", crate / "src", dirs_exist_ok=True)
        self.command("cargo", "check", "--manifest-path", crate / "Cargo.toml")

    def test_the_plugin_guide_and_the_example(self) -> None:
        self.assertIn("gap: 1.5", self.command("bash", "-e", "-c", as_script("plugins.md")))
        # The guide's build has the SDK's dependencies already.
        example, target = ROOT / "examples/heisenberg", self.folder / "chains/target"
        for action in ("test", "build"):
            self.command(
                "cargo", action, "--release", "--manifest-path", example / "Cargo.toml", "--target-dir", target
            )
        self.command("seitz", "plugins", "install", target / "release/libseitz_heisenberg.so")
        self.assertEqual(self.command("seitz", "run", example / "pipeline.yaml").count("holds"), 2)


@unittest.skipUnless(shutil.which("mdbook"), "mdbook is not on PATH")
class Site(InFolder):
    def build(self, page: str) -> subprocess.CompletedProcess[str]:
        """Builds a manual of this one page."""
        for name in ("book.toml", "scripts/manual", "docs/manual.css"):
            (self.folder / name).parent.mkdir(exist_ok=True)
            shutil.copy(ROOT / name, self.folder / name)
        (self.folder / "docs/SUMMARY.md").write_text("- [Page](page.md)\n")
        (self.folder / "docs/page.md").write_text(f"# Page\n\n{page}\n")
        return subprocess.run([self.folder / "scripts/manual"], capture_output=True, text=True)

    def test_formulas_are_typeset_and_references_are_not(self) -> None:
        done = self.build("$x^2$, `$a.b $c$` and $params.x or $each.y\n\n```math\na^* b^*\n```\n\n```sh\n$d$\n```")
        self.assertEqual(done.returncode, 0, done.stderr)
        html = (self.folder / "target/book/page.html").read_text()
        self.assertEqual(html.count("<math"), 2)
        for kept in ("$a.b $c$", "$params.x or $each.y", "$d$"):
            self.assertIn(kept, html)

    def test_each_fault_fails_the_build_and_is_named(self) -> None:
        for page, message in {
            r"$\nonsense$": "page.md:3: bad formula",
            r"$a \, b$": "GitHub would misread",
            "[a](other.md)": "broken link other.html",
            "[a](page.md#nowhere)": "broken link page.html#nowhere",
            "![a](figures/none.svg)": "broken link figures/none.svg",
        }.items():
            done = self.build(page)
            self.assertEqual(done.returncode, 1, page)
            self.assertIn(message, done.stderr)
