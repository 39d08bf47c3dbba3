"""What a plugin's results depend on: its own files, and the versions of the packages that those import."""

import ast
import os
import re
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from . import _native

# Libraries read the files of these for themselves.
_SYSTEM_FOLDERS = tuple(
    os.path.join(folder, "") for folder in ("/dev", "/etc", "/proc", "/sys", "/usr", sys.prefix, sys.base_prefix)
)


def is_local(path: str) -> bool:
    """Whether a file is the user's own, and neither Python's nor an installed package's."""
    own = (sysconfig.get_path("stdlib") + os.sep, os.path.dirname(__file__) + os.sep)
    return os.path.isabs(path) and not path.startswith(own) and not re.search(r"/(site|dist)-packages/", path)


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "_", name).lower()


def _read(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""


@cache
def distributions() -> dict[str, str]:
    """The folder of each installed package's metadata, by its name. `importlib.metadata` takes longer than a run."""
    found: dict[str, str] = {}
    for folder in sys.path:
        for entry in sorted(os.listdir(folder)) if os.path.isdir(folder) else []:
            if entry.endswith((".dist-info", ".egg-info")):
                found.setdefault(_normalised(re.split(r"-|\.egg-info", entry)[0]), os.path.join(folder, entry))
    return found


def _headers(name: str) -> str:
    folder = distributions()[name]
    return (_read(f"{folder}/METADATA") or _read(f"{folder}/PKG-INFO")).partition("\n\n")[0]


def version_of(name: str) -> str:
    stated = re.search(r"^Version: *(\S+)", _headers(name), re.M)
    return stated[1] if stated else ""


def _providers(module: str) -> list[str]:
    """The packages that hold a top-level module."""
    if _normalised(module) in distributions():
        # A namespace, such as pymatgen's, is spread over packages that are named for it.
        return [name for name in distributions() if f"{name}_".startswith(f"{_normalised(module)}_")]
    pattern = re.compile(rf"^{re.escape(module)}([/.]|$)", re.M)
    listings = {name: _read(f"{at}/top_level.txt") or _read(f"{at}/RECORD") for name, at in distributions().items()}
    return [name for name, listing in listings.items() if pattern.search(listing)]


def entry_points() -> dict[str, tuple[str, str]]:
    """For each installed plugin, its package and its module."""
    found: dict[str, tuple[str, str]] = {}
    for package, folder in distributions().items():
        section = re.search(r"^\[seitz\.plugins\]$([^\[]*)", _read(f"{folder}/entry_points.txt"), re.M)
        for name, module in re.findall(r"^(\S+?) *= *([\w.]+)", section[1] if section else "", re.M):
            found.setdefault(name, (package, module))
    return found


class _Loader(SourceFileLoader):
    """Runs the very bytes that were hashed. Python's own cache misses an edit within the same second."""

    def __init__(self, name: str, path: str, source: bytes) -> None:
        super().__init__(name, path)
        self._source = source

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._source, self.path, "exec", dont_inherit=True)


class Sources:
    """The files and packages of one plugin. On `sys.meta_path`, it sees each local module that is imported."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._imported: set[str] = set()
        self._modules_before: set[str] = set()
        self._folder = ""
        self._opened: set[str] = set()

    def watch(self, folder: str) -> None:
        """From now on, notes the modules that are imported and the files that a plugin in `folder` reads."""
        self._modules_before = set(sys.modules)
        self._folder = os.path.join(folder, "") if folder else ""
        if folder:
            sys.addaudithook(self._note_opened)

    def _note_opened(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int) or arguments[2] & (os.O_WRONLY | os.O_RDWR):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))
        if not path.startswith(self._folder) and path.startswith(_SYSTEM_FOLDERS):
            return
        # Hidden folders hold settings and caches, which libraries read for themselves.
        is_hidden = re.search(r"(^|/)(\.|__pycache__)|\.(dist|egg)-info/", path.removeprefix(self._folder))
        if not is_hidden and is_local(path):
            self._opened.add(path)

    def add_opened(self, scratch: str) -> None:
        """Adds the data files that the plugin has read by itself, apart from those of its job in `scratch`."""
        opened = sorted(self._opened)
        for path in opened:
            if not path.startswith(scratch) and os.path.isfile(path):
                self.add(path)
        self._opened.clear()

    def add(self, path: str) -> bytes:
        if path not in self.files:
            with open(path, "rb") as file:
                self.files[path] = file.read()
        return self.files[path]

    def spec(self, name: str, path: str) -> ModuleSpec:
        spec = ModuleSpec(name, _Loader(name, path, self.add(path)), origin=path)
        spec.has_location = True
        return spec

    def find_spec(self, name: str, path: list[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if spec is None or not spec.origin or not spec.origin.endswith(".py") or not is_local(spec.origin):
            return None
        spec.loader = _Loader(name, spec.origin, self.add(spec.origin))
        return spec

    def add_imported(self) -> None:
        """Adds the local modules that came another way, as compiled ones and editable installs do."""
        for module in list(sys.modules.values()):
            path = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(path, str) and path not in self.files and is_local(path) and os.path.isfile(path):
                self.add(path)

    def _names_in(self, path: str) -> Iterator[str]:
        """The top-level modules that a file imports anywhere, within its functions too."""
        try:
            tree = ast.parse(self.files[path])
        except (SyntaxError, ValueError):
            return
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level:
                self._add_folder(os.path.normpath(os.path.join(path, *[".."] * node.level)))
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module.partition(".")[0]

    def add_module(self, path: str) -> None:
        """Adds a module, or all of a package."""
        self.add(path)
        if os.path.basename(path) == "__init__.py":
            self._add_folder(os.path.dirname(path))

    def _add_folder(self, folder: str) -> None:
        for parent, subfolders, names in os.walk(folder):
            subfolders[:] = sorted(name for name in subfolders if name.isidentifier())
            for name in sorted(names):
                if name.endswith((".py", ".so")):
                    self.add(os.path.join(parent, name))

    def follow_imports(self) -> None:
        """Adds what the files import only when a function runs."""
        self.add_imported()
        done = 0
        while done < len(self.files):
            for name in set(self._names_in(list(self.files)[done])) - self._imported - sys.stdlib_module_names:
                self._imported.add(name)
                spec = PathFinder.find_spec(name)
                folders = [
                    folder for folder in (spec and spec.submodule_search_locations) or [] if is_local(folder + "/")
                ]
                for folder in folders:
                    self._add_folder(folder)
                if spec and spec.origin and is_local(spec.origin):
                    self.add(spec.origin)
            done += 1

    def packages(self, *also: str) -> dict[str, str]:
        """The versions of the packages that the files import, and of all that those require."""
        # No import statement shows what `importlib.import_module` has loaded.
        loaded = {name.partition(".")[0] for name in sys.modules.keys() - self._modules_before}
        names = self._imported | (loaded - sys.stdlib_module_names)
        specs = {name: PathFinder.find_spec(name) for name in names}
        installed = [name for name, spec in specs.items() if spec and spec.origin not in self.files]
        waiting = [package for name in installed for package in _providers(name)] + list(also)
        versions: dict[str, str] = {}
        while waiting:
            name = waiting.pop()
            if name in distributions() and name not in versions:
                versions[name] = version_of(name)
                required = re.findall(r"^Requires-Dist: *([\w.-]+)(?!.*\bextra *==)", _headers(name), re.M)
                waiting += map(_normalised, required)
        return {"python": sys.version.split()[0], **dict(sorted(versions.items())), "seitz": _native.VERSION}

    def digest(self, packages: dict[str, str]) -> str:
        """The same wherever the files lie."""
        top = os.path.commonpath([os.path.dirname(path) for path in self.files] or [os.sep])
        contents = sorted(
            [os.path.relpath(path, top), _native.digest(_native.file("", self.files[path]))] for path in self.files
        )
        return _native.digest([contents, packages, _native.builds()])
