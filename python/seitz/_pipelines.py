"""Pipelines."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._messages import Error, warn
from ._values import Record

PathName = str | os.PathLike[str]


class Run(Mapping[str, Any]):
    """The outputs of a pipeline's steps, by the steps' names. Those of a repeated step are lists."""

    __module__ = "seitz"

    status: dict[str, str]
    """For each step: ran, cached, failed or skipped."""
    errors: dict[str, str]
    """The message of each step that failed."""

    def __init__(self, native: _native.Run) -> None:
        steps = native.steps()
        self._native = native
        self._outputs: dict[str, Record] = {}
        self._places = {name: at for at, (name, status, _, _) in enumerate(steps) if status in ("ran", "cached")}
        self.status = {name: status for name, status, _, _ in steps}
        self.errors = {name: error for name, _, error, _ in steps if error}

    def __getitem__(self, step: str) -> Any:
        if step not in self._outputs:
            held = self._native.outputs(self._places[step]) if step in self._places else None
            if held is None:
                known = f"there is no step `{step}`; the steps are {', '.join(self.status)}"
                raise KeyError(f"the step `{step}` is {self.status[step]}" if step in self.status else known)
            self._outputs[step] = Record(held)
        return self._outputs[step]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return "\n".join(f"{status:>7}  {step}" for step, status in self.status.items())

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_outputs": dict(self), "_native": None}


def run(
    pipeline: PathName | Mapping[str, Any],
    params: Mapping[str, Any] | None = None,
    *,
    out: PathName | None = None,
    cache: bool | PathName = True,
    jobs: int | None = None,
    executor: Literal["local", "process", "slurm"] = "local",
    profile: PathName | None = None,
    force: Sequence[str] = (),
    only: Sequence[str] = (),
    keep_going: bool = False,
) -> Run:
    """Runs a pipeline, as `seitz run` does.

    Parameters
    ----------
    pipeline
        A file, the name of a shipped pipeline, or a mapping with the keys of a file.
    params
        Values in place of the pipeline's `params`.
    out
        The folder for the pipeline's `outputs`, which are not written without it.
    cache
        True for the command line's cache, False for none, or a folder.
    jobs
        How many threads to use; every core by default.
    executor, profile
        Where the jobs run, and a file of options for Slurm.
    force, only
        The steps to compute even if they are cached, and the only steps that are wanted.
    keep_going
        Whether a failed step is a warning, so that the other steps' results come back.
    """
    if executor not in ("local", "process", "slurm"):
        raise Error(f"executor: expected local, process or slurm, found {executor!r}")
    if jobs is not None and not (isinstance(jobs, int) and 0 < jobs < 1 << 16):
        raise Error(f"jobs: expected a number of threads, found {jobs!r}")
    if not isinstance(params, Mapping | Record | None):
        raise Error("params: expected a mapping of names to values")
    folder = (os.environ.get("SEITZ_CACHE") or ".seitz/cache") if cache is True else cache or None
    if executor == "slurm" and folder is None:
        raise Error("cache: Slurm's jobs return their results through the cache, so it cannot be off")
    steps = {name: [ids] if isinstance(ids, str) else list(ids) for name, ids in (("force", force), ("only", only))}
    choices = {"cache": folder, "jobs": jobs, "executor": executor, "profile": profile, "keep_going": bool(keep_going)}
    native = _native.run(pipeline, params or {}, choices | steps)
    for step, _, _, warnings in native.steps():
        for warning in warnings:
            warn(f"{step}: {warning}")
    if out is not None:
        for warning in native.write(out):
            warn(warning)
    done = Run(native)
    faults = [f"{step}: {error}" for step, error in done.errors.items()] + native.misses()
    if faults and not keep_going:
        raise Error("\n".join(faults))
    for fault in faults:
        warn(fault)
    return done


def run_one(operation: str, parameters: dict[str, Any], cache: bool | PathName) -> Record:
    """One operation through the cache. Its values go in as `params`, where a `$` is only text."""
    step = {"op": operation, "with": {name: f"$params.{name}" for name in parameters}}
    outputs: Record = run({"params": dict.fromkeys(parameters), "steps": {"call": step}}, parameters, cache=cache)[
        "call"
    ]
    return outputs
