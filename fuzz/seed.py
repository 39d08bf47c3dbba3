"""Fills corpus/ with each target's first inputs: the project's own files, and the texts in its tests."""

import gzip
import hashlib
import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# As in src/lib.rs.
MARK = b"\n>>>> "
# Larger inputs slow the fuzzer, and reach nothing new.
MAX_BYTES = 100_000
RUST_STRING = re.compile(r'r#"(.*?)"#|\'"\'|"((?:[^"\\]|\\.)*)"', re.DOTALL)

WORKBOOK = {
    "_rels/.rels": b'<Relationships><Relationship Id="a" Target="xl/workbook.xml" Type='
    b'"http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
    "xl/workbook.xml": b'<workbook><sheets><sheet name="gaps" sheetId="1" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": b'<Relationships><Relationship Id="a" Target="worksheets/sheet1.xml" Type='
    b'"http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>',
    "xl/sharedStrings.xml": b'<sst uniqueCount="1"><si><t>gap</t></si></sst>',
    "xl/worksheets/sheet1.xml": b'<worksheet><dimension ref="A1:A2"/><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c>'
    b'</row><row r="2"><c r="A2"><f>1+0.1</f><v>1.1</v></c></row></sheetData></worksheet>',
}


def content(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def files(*patterns: str) -> list[bytes]:
    return [content(path) for pattern in patterns for path in sorted(ROOT.glob(pattern)) if path.is_file()]


def texts(*patterns: str, holding: str = r"\n") -> Iterator[bytes]:
    """The string literals of some Rust files, if they match `holding`."""
    for source in files(*patterns):
        for raw, escaped in RUST_STRING.findall(source.decode()):
            text = raw or re.sub(r"\\\n\s*", "", escaped).replace(r"\n", "\n").replace(r"\t", "\t").replace(r"\"", '"')
            if re.search(holding, text):
                yield text.encode()


def together(members: dict[str, bytes]) -> bytes:
    return b"".join(MARK + name.encode() + b"\n" + member for name, member in members.items())


def folder(paths: Iterable[Path]) -> bytes:
    return together({path.name.removesuffix(".gz"): content(path) for path in sorted(paths, reverse=True)})


def seeds() -> dict[str, Iterable[bytes]]:
    examples = "tests/operations/files"
    bundle = zipfile.ZipFile(ROOT / "tests/fixtures/bundles/format-1.zip")
    # With no file to match a hash, a changed manifest is read to its end.
    manifest = json.loads(bundle.read("seitz-bundle.json")) | {"files": {}, "links": {"study/a": "b"}}
    model = {name: content(ROOT / "pipelines/models" / name) for name in ("insulator_hr.dat", "insulator.win")}
    pipelines = files("pipelines/*.yaml", "tests/operations/*.yaml")
    return {
        "structure": [
            *files("pipelines/**/*.cif", "pipelines/**/*.vasp", "pipelines/**/*.in", f"{examples}/*"),
            *texts("science/formats/src/structures/**/*.rs"),
        ],
        "modes": [
            *files(f"{examples}/trace-*", f"{examples}/phonons-*"),
            *texts("science/formats/src/phonopy.rs", "science/formats/src/trace.rs"),
            b"2*0.6 -1 3*0",
        ],
        "wannier": [
            together(model),
            *files("pipelines/**/*.win"),
            *texts("science/formats/src/wannier90/*.rs", "science/tight-binding/src/wannier/*.rs"),
        ],
        "run": [
            *files("tests/fixtures/dft/*", "tests/fixtures/dft/*/*.xml.gz", f"{examples}/EIGENVAL*"),
            *(folder(save.iterdir()) for save in ROOT.glob("tests/fixtures/dft/*.save")),
            *texts("science/dft/src/read/tests/*.rs"),
        ],
        "formula": [
            b"m - 2t (cos(k1) + cos(2 k2)) + re(z) sin(k1)^2 + sqrt(3)/2",
            b"z exp(i k1) + conj(z) exp(-i k1)",
            *texts("base/src/expression.rs", "science/tight-binding/src/formula/parse.rs", holding=r"[-+*/^(]"),
        ],
        "expression": [
            *(text.replace(b"p.", b"") for text in texts("core/data/src/expression/*.rs", holding=r"\{\{|\|")),
            *(b"rows | " + name for name in texts("core/data/src/expression/library.rs", holding=r"^[a-z_0-9]+$")),
            *(found for pipeline in pipelines for found in re.findall(rb"\$\{\{.*?\}\}", pipeline)),
        ],
        # The bundle that the target loads these in sets the param `word`.
        "pipeline": [
            bundle.read("study/study.yaml"),
            *pipelines,
            *(b"params: {word: one}\n" + text for text in files("tests/operations/[eck]*.yaml")),
            *(b"params: {word: one}\n" + text for text in texts("tests/seitz/*.rs", holding="^(?!params)[^$]*steps:")),
        ],
        "table": [
            *files(f"{examples}/engine/*.csv"),
            *texts("core/tables/**/*.rs"),
            bundle.read("outputs/gaps.h5"),
            together(WORKBOOK),
            b'{"columns": ["a", "b"], "data": [[1, NaN], [2, "x"]]}',
            b'{"a": {"0": 1, "1": 2}}\n',
        ],
        "bundle": [
            *files("tests/fixtures/bundles/*.zip"),
            together({"seitz-bundle.json": json.dumps(manifest).encode()}),
            together({name: bundle.read(name) for name in ("seitz-bundle.json", "README.md", "study/study.yaml")}),
        ],
    }


if __name__ == "__main__":
    for target, inputs in seeds().items():
        corpus = ROOT / "fuzz/corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        for seed in inputs:
            if len(seed) <= MAX_BYTES:
                (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
