"""An empty folder to run the seitz on PATH in."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PSEUDO = "/usr/share/espresso/pseudo"
# Only root can install these as .ci/run does.
SYSTEM_PROGRAMS = ("chromium", "pdflatex", "pdftoppm", "pw.x", "pw2wannier90.x", "postw90.x", "wannier90.x")


def skip_without(program: str) -> None:
    if not shutil.which(program):
        raise unittest.SkipTest(f"needs {program}")
    if program == "pw.x" and not Path(PSEUDO).is_dir():
        raise unittest.SkipTest(f"needs the pseudopotentials in {PSEUDO}")


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def command(self, *words: object) -> str:
        if words[0] in SYSTEM_PROGRAMS:
            skip_without(str(words[0]))
        environment = {**os.environ, "XDG_DATA_HOME": str(self.folder / "data")}
        done = subprocess.run(list(map(str, words)), cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr + done.stdout)
        return done.stdout

    def call(self, operation: str, **parameters: object) -> dict[str, Any]:
        settings = [f"{name}={json.dumps(value)}" for name, value in parameters.items()]
        return json.loads(self.command("seitz", "call", operation, "--json", *settings))
