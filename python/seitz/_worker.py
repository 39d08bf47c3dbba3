"""The process that runs a plugin's jobs. seitz's `python/worker.rs` is the other side."""

import faulthandler
import inspect
import os
import sys
import time
import traceback
import warnings
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from . import _annotations, _native, _sources
from ._annotations import Member, Scratch
from ._authoring import MARK, Details, Progress
from ._messages import Error
from ._values import Record

_HEADER_BYTES = 8
_PROGRESS_SECONDS = 0.05


def _explained(error: BaseException) -> str:
    """An exception with the plugin's own lines that led to it, the innermost first."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in Worker.sources.files]
    lines = [f"{os.path.basename(one.filename)}:{one.lineno} in {one.name}: {one.line}" for one in reversed(frames)]
    if isinstance(error, SyntaxError) and error.filename:
        lines.insert(0, f"{os.path.basename(error.filename)}:{error.lineno}: {(error.text or '').strip()}")
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    heading = message if isinstance(error, Error) else f"{type(error).__name__}: {message}".removesuffix(": ")
    return "\n  ".join([heading, *lines[:10]])


class Operation:
    """One function of the plugin, with the types of what it takes and gives."""

    def __init__(self, plugin: str, function: Any) -> None:
        details: Details = getattr(function, MARK)
        self.name = f"{plugin}.{details.name}"
        self.function = function
        text, helps = _annotations.helps_in(function.__doc__ or "")
        hints = _annotations.hints_of(function)
        members = []
        for parameter in inspect.signature(function).parameters.values():
            if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                raise Error(f"`{parameter}`: an operation takes each parameter by its name")
            members.append(Member(parameter.name, hints.get(parameter.name, parameter.empty), parameter.default))
        self.takes = _annotations.record(members, helps, dict, is_output=False)
        self.gives = self._result_type(hints.get("return", inspect.Parameter.empty))
        is_declared = isinstance(self.gives.kind, dict) and "record" in self.gives.kind
        self.manifest = {
            "name": self.name,
            "version": details.version,
            "help": text,
            "takes": self.takes.kind,
            "gives": self.gives.kind if is_declared else "any",
            "cite": details.cite,
        }

    @staticmethod
    def _result_type(annotation: Any) -> _annotations.Type:
        """A record's fields or a dict's entries are the outputs. Anything else is the one output `value`."""
        try:
            whole = _annotations.of(annotation, is_output=True)
        except Error as error:
            raise Error(f"its result: {error}") from None
        if _annotations.is_record(annotation) or isinstance(whole.kind, dict) and "map" in whole.kind:
            return whole
        named = _annotations.record([Member("value", annotation, inspect.Parameter.empty)], {}, dict, is_output=True)
        return named._replace(give=lambda value: named.give({"value": value}))

    def run(self, parameters: Record) -> Any:
        result = self.function(**self.takes.take(parameters))
        try:
            return self.gives.give(result)
        except Error as error:
            raise Error(f"the result of `{self.function.__name__}`: {error}") from None


class Worker:
    sources = _sources.Sources()

    def __init__(self, replies: BinaryIO) -> None:
        self.replies = replies
        self.operations: dict[str, Operation] = {}
        self.warnings: list[str] = []
        self.reported = 0.0
        self.keyed_files = 0
        self.modules = 0

    def send(self, message: bytes) -> None:
        self.replies.write(message)
        self.replies.flush()

    def note_warning(self, message: Warning | str, *_: Any) -> None:
        if str(message) not in self.warnings:
            self.warnings.append(str(message))

    def report_progress(self, done: int, total: int) -> None:
        if time.monotonic() > self.reported + _PROGRESS_SECONDS:
            self.reported = time.monotonic()
            self.send(_native.encode({"verb": "progress", "done": int(done), "total": int(total)}))

    def _import_file(self, path: str) -> ModuleType:
        name = Path(path).stem
        sys.path.insert(0, os.path.dirname(path))
        # A plugin that is named like a module in use, such as `random`, must not take its place.
        spec = self.sources.spec(f"{name}_plugin" if name in sys.modules else name, path)
        sys.modules[spec.name] = module = module_from_spec(spec)
        assert spec.loader is not None
        spec.loader.exec_module(module)
        return module

    def load(self, request: Record) -> dict[str, Any] | None:
        """Imports the plugin, and gives its manifest; or nothing, if no package has one of that name."""
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self.sources)  # type: ignore[arg-type]
        package = ""
        if "file" in request:
            name, shown = Path(request["file"]).stem, os.path.basename(request["file"])
        elif (name := request["installed"]) in _sources.entry_points():
            package, shown = _sources.entry_points()[name]
        else:
            return None
        self.sources.watch("" if package else os.path.dirname(os.path.normpath(request["file"])))
        try:
            module = import_module(shown) if package else self._import_file(os.path.normpath(request["file"]))
        except BaseException as error:
            raise Error(f"cannot import {shown}: {_explained(error)}") from None
        if package and module.__file__:
            # pip may install other code under the same version.
            self.sources.add_module(module.__file__)
        for function in [one for one in vars(module).values() if isinstance(getattr(one, MARK, None), Details)]:
            try:
                operation = Operation(name, function)
            except Error as error:
                line = inspect.unwrap(function).__code__.co_firstlineno
                raise Error(f"{shown}:{line}: `{function.__name__}`: {error}") from None
            if self.operations.setdefault(operation.name, operation).function is not function:
                raise Error(f"{shown} has two operations that are called `{operation.name}`")
        if not self.operations:
            raise Error(f"{shown} has no function with `@seitz.operation`")
        self.sources.add_opened(str(Scratch.folder))
        self.sources.follow_imports()
        self.keyed_files, self.modules = len(self.sources.files), len(sys.modules)
        packages = self.sources.packages(package)
        return {
            "name": name,
            "version": packages[package] if package else str(getattr(module, "__version__", "")),
            "help": _annotations.helps_in(module.__doc__ or "")[0].partition("\n")[0],
            "tables": f"source {self.sources.digest(packages)}",
            "packages": packages,
            "files": list(dict.fromkeys([module.__file__, *self.sources.files])),
            "operations": [operation.manifest for operation in self.operations.values()],
        }

    def _unkeyed_files(self) -> list[str]:
        """A warning for each of the user's files that only a running job has turned out to read."""
        self.sources.add_opened(str(Scratch.folder))
        if len(sys.modules) != self.modules:
            self.modules = len(sys.modules)
            self.sources.add_imported()
        late = list(self.sources.files)[self.keyed_files :]
        remedy = "load it at the top of the plugin, or take it as a parameter"
        return [f"the cache does not notice changes to {path}, and a bundle lacks it; {remedy}" for path in late]

    def run(self, request: Record) -> dict[str, Any]:
        self.warnings = []
        try:
            outputs = self.operations[request["op"]].run(request["with"])
        finally:
            _empty(Scratch.folder)
        return {"outputs": outputs, "warnings": self.warnings + self._unkeyed_files()}

    def answer(self, request: Record) -> bytes:
        try:
            if request["verb"] == "run":
                return _native.encode(self.run(request))
            if request["verb"] == "load":
                return _native.encode(self.load(request))
            return _native.encode({name: package for name, (package, _) in _sources.entry_points().items()})
        except (Exception, SystemExit) as error:
            return _native.encode({"error": _explained(error)})
        finally:
            sys.stdout.flush()


def _empty(folder: Path) -> None:
    """Lets the next job find the folder as this one did."""
    os.chdir(folder)
    for name in os.listdir():
        import shutil

        shutil.rmtree(name) if os.path.isdir(name) and not os.path.islink(name) else os.remove(name)


def main() -> None:
    # What the plugin reads and prints must not touch the pipes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    sys.stdout.flush()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    # A file that the plugin opens by itself would be in no cache key, so there is none to open.
    sys.path[:] = map(os.path.abspath, sys.path)
    Scratch.folder = Path(os.environ.pop("SEITZ_WORKER_FOLDER"))
    os.chdir(Scratch.folder)

    worker = Worker(replies)
    Progress.report = worker.report_progress
    warnings.showwarning = worker.note_warning  # type: ignore[assignment]
    # Python would show each warning once, and so only for the first job.
    warnings.simplefilter("always", append=True)
    greeting = {"wire": _native.WIRE, "version": _native.VERSION, "executable": sys.executable}
    worker.send(b"\0seitz worker\n" + _native.encode(greeting))
    while header := requests.read(_HEADER_BYTES):
        request = Record(_native.decode(requests.read(int.from_bytes(header, "little"))))
        worker.send(worker.answer(request))
