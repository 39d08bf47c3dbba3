#!/usr/bin/env python3
"""Times a seitz binary, and prints the tables of docs/performance.md."""

import argparse
import itertools
import json
import os
import subprocess
import tempfile
import time
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from workloads import L4L4, R4R5, SILICON, WORKLOADS, Steps, Work, step

ROOT = Path(__file__).resolve().parents[1]

DIAMOND = "{GM1+: 1, GM5+: 1, X1: 1, X3: 1, L1+: 1, L2-: 1, L3+: 1, W1: 1, W2: 1}"
MILLION = ["model={lattice: square, t: 1}", "supercell=[[1000, 0], [0, 1000]]", "disorder=1"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    files: int

    def __str__(self) -> str:
        return f"{self.seconds * 1000:.0f} ms, {self.megabytes:.0f} MB"


def measure(command: list[str], repeats: int = 5, warm: bool = False) -> Cost:
    """The best of some whole processes, each in an empty folder; if `warm`, after a first one has filled its cache."""
    costs: list[Cost] = []
    while len(costs) < repeats and sum(cost.seconds for cost in costs) < 5:
        with tempfile.TemporaryDirectory() as folder:
            for _ in range(1 + warm):
                began = time.perf_counter()
                process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                seconds = time.perf_counter() - began
                if status:
                    raise SystemExit(f"failed: {' '.join(command)}")
            costs.append(Cost(seconds, usage.ru_maxrss / 1024, len(list(Path(folder).rglob("*.h5")))))
    return min(costs)


def best_time(work: Work, repeats: int = 3) -> float:
    """The best time of some work in this process. As in `measure`, no repeat begins after five seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 5:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


class Bench(NamedTuple):
    seitz: str
    folder: Path

    def command(self, steps: Steps, *flags: str) -> list[str]:
        (self.folder / "pipeline.json").write_text(json.dumps({"steps": steps, "print": {"done": True}}))
        return [self.seitz, "run", str(self.folder / "pipeline.json"), *flags]

    def workload(self, name: str) -> str:
        steps, trace = WORKLOADS[name](1), self.folder / "trace.json"
        pairs = [[measure(self.command(steps, "-j", threads), repeats=1) for threads in "21"] for _ in range(9)]
        two, one = (min(costs) for costs in zip(*pairs, strict=True))

        def computing() -> float:
            measure(self.command(steps, "-j", "1", "--trace", str(trace)), repeats=1)
            return sum(event["dur"] for event in json.loads(trace.read_text())["traceEvents"]) / 1e6

        engine = max(0, 1 - min(computing() for _ in pairs) / one.seconds)
        larger = measure(self.command(WORKLOADS[name](10), "-j", "2"), repeats=2)
        return f"| {name} | {two} | {one.seconds / two.seconds:.2f} | {engine:.0%} | {larger} |"

    def beside_peer(self, name: str) -> str:
        from peers import PEERS

        if name not in PEERS:
            return f"| {name} | {measure(self.command(WORKLOADS[name](1))).seconds * 1000:.0f} ms | | | |"
        peer, prepare, multiple = PEERS[name]
        ours = measure(self.command(WORKLOADS[name](1)), repeats=3)
        theirs = best_time(prepare(self.seitz)) * multiple
        return f"| {name} | {ours.seconds * 1000:.0f} ms | {peer} | {theirs:.3g} s | {theirs / ours.seconds:.3g}× |"

    def operations(self) -> None:
        """The longest job of each operation in the shipped pipelines, as they are."""
        longest: dict[str, float] = {}
        trace = self.folder / "trace.json"
        for pipeline in sorted((ROOT / "pipelines").rglob("*.yaml")):
            command = [self.seitz, "run", str(pipeline), "-j", "1", "--trace", str(trace)]
            with tempfile.TemporaryDirectory() as folder:
                if subprocess.run(command, cwd=folder, capture_output=True).returncode:
                    print(f"{pipeline.name} does not run by itself here")
                    continue
            for event in json.loads(trace.read_text())["traceEvents"]:
                longest[event["cat"]] = max(longest.get(event["cat"], 0), event["dur"] / 1000)
        for operation, milliseconds in sorted(longest.items(), key=lambda pair: -pair[1]):
            print(f"| {operation} | {milliseconds:.1f} ms |")

    def builds(self) -> None:
        target = self.folder / "target"
        build = ["cargo", "build", "--release", "--target-dir", str(target), "--manifest-path"]
        print(f"| a clean release build | {measure([*build, str(ROOT / 'Cargo.toml')], repeats=1).seconds:.0f} s |")
        measure([*build, str(ROOT / "Cargo.toml"), "--workspace", "--no-default-features"], repeats=1)
        bare = [str(target / "release/seitz"), "plugins"]
        alone, loaded = (measure(command, 50) for command in (bare, [*bare, "--plugin-path", str(target / "release")]))
        print(f"| loading the standard plugins as libraries | {(loaded.seconds - alone.seconds) * 1000:.0f} ms |")
        subprocess.run([self.seitz, "new", "plugin", "mine"], cwd=self.folder, check=True, capture_output=True)
        first = measure(["cargo", "build", "--release", "--manifest-path", str(self.folder / "mine/Cargo.toml")], 1)
        print(f"| a new plugin's first build | {first.seconds:.0f} s |")

    def commands(self) -> None:
        main = [self.seitz, "run", str(ROOT / "pipelines/betts-bands.yaml")]
        sixteen = ["group=227.129", "k=GM", "spinor=true", "irreps=[-GM6,-GM7,-GM8,-GM9,-GM10,-GM11]", "order=8"]
        commands = {
            "the main job": main,
            "listing the plugins": [self.seitz, "plugins"],
            "a character table": [self.seitz, "call", "irreps.little", "group=Fd-3m", "k=GM", "spinor=true"],
            "one verdict": [self.seitz, "call", "bandreps.analyse", "group=Fd-3m", f"irreps={DIAMOND}"],
            "a phase transition": [self.seitz, "run", str(ROOT / "pipelines/phase-transition.yaml")],
            "all products of two special points of Fd-3m": [
                *main[:2],
                str(ROOT / "benches/pipelines/fd3m-products.yaml"),
            ],
            "k·p, 16 bands to order 8": [self.seitz, "call", "kp.solve", *sixteen],
            "the density of states of a million sites": [self.seitz, "call", "tb.cluster_dos", *MILLION],
            "`seitz reproduce`": [self.seitz, "reproduce"],
        }
        for name, command in commands.items():
            print(f"| {name} | {measure(command)} |")
        near = measure([self.seitz, "call", "tb.cluster_levels", *MILLION, "near=0.5"], repeats=1)
        print(f"| ten levels of a million sites | {near} |")
        print(f"| the main job, cached | {measure(main, warm=True)} |")
        cached = measure(self.command(WORKLOADS["small-jobs"](1)), warm=True)
        print(f"| small-jobs, cached in {cached.files} files | {cached} |")
        for group, method in itertools.product((L4L4, R4R5), ("auto", "iterative", "direct")):
            cost = measure(self.command(step("kp.solve", None, order=8, method=method, **group)))
            print(f"| k·p, {group['irreps']} to order 8, {method} | {cost} |")
        for divisions in (22, 100, 464):
            cost = measure(self.command(step("kgrid.reduce", structure=SILICON, grid=[divisions] * 3)), repeats=2)
            print(f"| a grid of {divisions}³ points | {cost} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "table", choices=["peers", "scaling", "commands", "operations", "builds"], help="peers needs requirements.txt"
    )
    parser.add_argument("pattern", nargs="?", default="*", help="which workloads")
    parser.add_argument("--seitz", type=Path, default=ROOT / "target/release/seitz")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(str(arguments.seitz.resolve()), Path(folder))
        if arguments.table == "commands":
            return bench.commands()
        if arguments.table == "operations":
            return bench.operations()
        if arguments.table == "builds":
            return bench.builds()
        names = [name for name in WORKLOADS if fnmatch(name, arguments.pattern)]
        for name in names:
            print(bench.beside_peer(name) if arguments.table == "peers" else bench.workload(name), flush=True)


if __name__ == "__main__":
    main()
