"""Results: records, tables and files. Their parts become Python's objects when they are asked for."""

from __future__ import annotations

import keyword
from collections.abc import Iterator
from os import PathLike
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from . import _native

_SHOWN_ROWS = 60
Row = TypeVar("Row", bound="Record")


def identifier(name: str) -> str:
    plain = name.replace("-", "_").replace(".", "_")
    return plain + "_" if keyword.iskeyword(plain) else plain


def _exports() -> ModuleType:
    from . import _exports

    return _exports


def _html(held: _native.Held, rows: int) -> str:
    from html import escape

    names, *cells = held.cells(_SHOWN_ROWS) or [[]]
    lines = ["".join(f"<th>{escape(name)}</th>" for name in names)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in cells]
    rest = f"<p>{rows} rows in all</p>" if rows > len(cells) else ""
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>" + rest


class Value:
    """What all results share. They never change."""

    __slots__ = ("_held",)

    def __init__(self, held: _native.Held) -> None:
        self._held = held

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self._held == other._held

    def __repr__(self) -> str:
        return self._held.text(_SHOWN_ROWS).rstrip()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it. A file is written as it is; otherwise the extension picks .csv, .json, .h5, .tex or .txt."""
        self._held.write(path)


class Named(Value):
    """A value whose parts have names. A name that is a keyword, such as `from`, is the attribute `from_`."""

    __slots__ = ()

    def keys(self) -> list[str]:
        """The names of its parts."""
        return self._held.names()

    def to_dict(self) -> dict[str, Any]:
        """Its parts by name."""
        return {name: self._held.field(name) for name in self._held.names()}

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._held.has(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._held.names()]

    def _attribute(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self._held.field(name if self._held.has(name) else name.removesuffix("_"))
        except KeyError as error:
            raise AttributeError(error.args[0]) from None

    if not TYPE_CHECKING:
        __getattr__ = _attribute


class Record(Named):
    """Named values, such as an operation's outputs. `record.name` is `record["name"]`."""

    __slots__ = ()
    __module__ = "seitz"

    def __getitem__(self, name: str) -> Any:
        return self._held.field(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._held.names())

    def __len__(self) -> int:
        return len(self._held.names())

    def __reduce__(self) -> tuple[Any, ...]:
        return _record, (self.to_dict(),)

    def _part(self, name: str) -> Record:
        """The structure or model that an operation gave, or this itself."""
        part = self[name] if name in self and "lattice" not in self else None
        return part if isinstance(part, Record) else self

    def to_ase(self) -> Any:
        """A structure as ASE's `Atoms`, with its moments."""
        return _exports().to_ase(self._part("structure"))

    def to_pymatgen(self) -> Any:
        """A structure as pymatgen's `Structure`, with its moments."""
        return _exports().to_pymatgen(self._part("structure"))

    def to_pythtb(self) -> Any:
        """A tight-binding model as PythTB's."""
        return _exports().to_pythtb(self._part("model"))

    def to_tbmodels(self) -> Any:
        """A tight-binding model as TBmodels' `Model`."""
        return _exports().to_tbmodels(self._part("model"))

    def to_sympy(self) -> Any:
        """A k·p model as a SymPy matrix in k_x, k_y and k_z, or the formula of any result that has `sympy`."""
        return _exports().to_sympy(self)

    def to_pandas(self) -> Any:
        """Lists of one length, such as the outputs of a repeated step, as the columns of a data frame."""
        return _exports().to_pandas(self)

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        from html import escape

        figure, table, latex, summary = (
            self[n] if n in self else None for n in ("figure", "table", "latex", "summary")
        )
        if isinstance(figure, File):
            return figure._repr_mimebundle_()
        if isinstance(table, Named) and isinstance(summary, str):
            heading = escape(summary.split("\n\n")[0]).replace("\n", "<br>")
            return {"text/html": f"<p>{heading}</p>{_html(table._held, table._held.count())}"}
        if isinstance(latex, str) and "tabular" not in latex:
            return {"text/latex": f"$${latex.strip()}$$"}
        return {}


class Table(Named, Generic[Row]):
    """Rows with named columns. `table[0]` is a row, and `table.name` or `table["name"]` is a column."""

    __slots__ = ()
    __module__ = "seitz"

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Table[Row]: ...
    @overload
    def __getitem__(self, index: str) -> Any: ...
    def __getitem__(self, index: int | slice | str) -> Any:
        if isinstance(index, str):
            return self._held.field(index)
        if isinstance(index, slice):
            return _table({name: column[index] for name, column in self.to_dict().items()})
        if not -len(self) <= index < len(self):
            raise IndexError(f"the table has {len(self)} rows")
        return self._held.item(index % len(self))

    def __iter__(self) -> Iterator[Row]:
        return map(self._held.item, range(len(self)))

    def __len__(self) -> int:
        return self._held.count()

    def __reduce__(self) -> tuple[Any, ...]:
        return _table, (self.to_dict(),)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def to_pandas(self) -> Any:
        """It as a data frame."""
        return _exports().to_pandas(self)

    def _repr_html_(self) -> str:
        return _html(self._held, len(self))


class File(Value):
    """A file that an operation made, such as a figure or a POSCAR."""

    __slots__ = ()
    __module__ = "seitz"

    @staticmethod
    def of(name: str, content: bytes | str) -> File:
        """A new file, for an operation to give. The name's extension tells its format."""
        return _file(name, content.encode() if isinstance(content, str) else content)

    @property
    def name(self) -> str:
        return self._held.content()[0]

    @property
    def content(self) -> bytes:
        return self._held.content()[1]

    @property
    def text(self) -> str:
        return self.content.decode()

    def __reduce__(self) -> tuple[Any, ...]:
        return _file, self._held.content()

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if self.name.endswith(".svg"):
            return {"image/svg+xml": self.text}
        return {"image/png": self.content} if self.name.endswith(".png") else {}


# Pickles name these three, so they stay as they are.
def _record(fields: dict[str, Any]) -> Record:
    return Record(_native.hold(fields))


def _table(columns: dict[str, Any]) -> Table[Any]:
    return Table(_native.table(columns))


def _file(name: str, content: bytes) -> File:
    return File(_native.file(name, content))
