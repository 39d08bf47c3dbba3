"""The report, in a browser."""

import html
import json
import os
import re

from support import InFolder

# The report allows no script of its own, so a page around it takes its measure.
FRAME = """<iframe width="360" height="640" src="report.html" onload="
    const page = this.contentDocument, root = page.documentElement;
    document.body.textContent = JSON.stringify({
        overflow: root.scrollWidth - root.clientWidth,
        images: [...page.images].map(image => image.naturalWidth),
        claims: page.querySelectorAll('.claim').length,
        outside: page.querySelectorAll('script, link, [src]:not([src^=data])').length,
    })"></iframe>"""

OFFLINE = "--disable-quic --disable-background-networking --disable-component-update --disable-sync --no-first-run"


class Report(InFolder):
    def test_it_fits_a_phone_shows_its_figures_and_prints(self) -> None:
        claims = int(self.command("seitz", "reproduce", "--report", "report.html").splitlines()[-1].split()[0])
        (self.folder / "frame.html").write_text(FRAME)
        browser = ["chromium", "--headless", "--disable-gpu", "--user-data-dir=profile", *OFFLINE.split()]
        browser += ["--no-sandbox"] * (os.geteuid() == 0)
        page = self.command(
            *browser, "--allow-file-access-from-files", "--dump-dom", (self.folder / "frame.html").as_uri()
        )
        found = json.loads(html.unescape(re.search(r"<body>(.*)</body>", page, re.S)[1]))
        self.assertEqual((found["overflow"], found["claims"], found["outside"]), (0, claims, 0))
        self.assertTrue(len(found["images"]) >= 4 and all(found["images"]))
        self.command(*browser, "--print-to-pdf=report.pdf", (self.folder / "report.html").as_uri())
        self.assertGreater((self.folder / "report.pdf").stat().st_size, 50_000)
