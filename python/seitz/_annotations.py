"""From a type annotation to the kind that seitz checks, and to the conversions of a value each way."""

import dataclasses
import enum
import inspect
import os
import re
import sys
import types
import typing
from collections import abc
from pathlib import Path
from typing import Any, NamedTuple

from . import _native, _operations
from ._authoring import Model, Structure
from ._messages import Error
from ._values import File, Record, Table

Convert = abc.Callable[[Any], Any]
_MISSING = inspect.Parameter.empty


class Type(NamedTuple):
    """How the values of one annotation cross between seitz and Python."""

    kind: Any
    """As a plugin's manifest has it."""
    take: Convert
    """From a parameter in its normal form."""
    give: Convert
    """From what the function returned. It raises `Error` if that is of another type."""
    may_be_none: bool = False


class Member(NamedTuple):
    """A parameter, or a field of a record."""

    name: str
    annotation: Any
    default: Any


class Scratch:
    """The folder for the files of the job that is running."""

    folder = Path()
    count = 0


def _same(value: Any) -> Any:
    return value


def _refusal(value: Any, wanted: str) -> Error:
    return Error(f"expected {wanted}, found {type(value).__name__} {repr(value)[:40]}")


def _at(place: str, convert: Convert, value: Any) -> Any:
    try:
        return convert(value)
    except Error as error:
        raise Error(f"{place}: {error}") from None


def _scalar(kind: str, own: type, *accepted: type) -> Type:
    def give(value: Any) -> Any:
        if type(value) is own:
            return value
        # NumPy's scalars, and its arrays of no dimensions.
        plain = value.item() if getattr(value, "shape", None) == () else value
        if not isinstance(plain, (own, *accepted)):
            raise _refusal(value, own.__name__)
        return own(plain)

    return Type(kind, _same, give)


def _choice(words: dict[str, Any]) -> Type:
    def give(value: Any) -> str:
        word = next((word for word, own in words.items() if own == value), None)
        if word is None:
            raise _refusal(value, f"one of {', '.join(words)}")
        return word

    return Type({"choice": list(words)}, words.__getitem__, give)


def _sequence(make: Convert, item: Type, length: int | None = None) -> Type:
    def take(value: Any) -> Any:
        return make([item.take(one) for one in (value.tolist() if hasattr(value, "tolist") else value)])

    def give(value: Any) -> Any:
        if isinstance(value, str | bytes | abc.Mapping | set) or not isinstance(value, abc.Iterable):
            raise _refusal(value, "a list")
        items = [_at(f"item {at}", item.give, one) for at, one in enumerate(value)]
        if length not in (None, len(items)):
            raise Error(f"expected {length} items, found {len(items)}")
        return _native.table({"items": items}).field("items") if items else items

    return Type({"list": "any" if item.may_be_none else item.kind, "length": length}, take, give)


def _mapping(item: Type) -> Type:
    def give(value: Any) -> Any:
        if not isinstance(value, abc.Mapping | Record):
            raise _refusal(value, "a dict")
        return {str(name): _at(str(name), item.give, value[name]) for name in value}

    kind = {"map": "any" if item.may_be_none else item.kind}
    return Type(kind, lambda value: {name: item.take(value[name]) for name in value}, give)


def _union(options: list[Type], may_be_none: bool) -> Type:
    def fits(option: Type, value: Any) -> bool:
        try:
            normal = _native.normal(value, option.kind)["value"]
        except Error:
            return False
        return type(normal) is type(value)

    def take(value: Any) -> Any:
        if value is None:
            return None
        option = next((option for option in options[:-1] if fits(option, value)), options[-1])
        # Among the items of a list or a dict, a value that may be null arrives unchecked.
        if may_be_none and option.kind in ("text", "number", "integer", "bool", "complex"):
            if option.kind == "text" and not isinstance(value, str):
                raise Error(f"expected text, found {value!r}; beside nulls, text that spells a number needs quotes")
            value = _native.normal(value, option.kind)["value"]
        return option.take(value)

    def give(value: Any) -> Any:
        if value is None and may_be_none:
            return None
        for option in options[:-1]:
            try:
                return option.give(value)
            except Error:
                continue
        return options[-1].give(value)

    kind = options[0].kind if len(options) == 1 else {"one_of": [option.kind for option in options]}
    return Type(kind, take, give, may_be_none)


def _array(annotation: Any) -> Type:
    import numpy as np

    # NDArray[np.float64] is ndarray[shape, dtype[np.float64]].
    named = [inner for outer in typing.get_args(annotation)[-1:] for inner in (outer, *typing.get_args(outer))]
    dtype = next((one for one in named if one in np.sctypeDict.values()), None)

    def convert(value: Any) -> Any:
        if np.ma.is_masked(value):
            raise Error("a masked array cannot be carried; fill it, as with `.filled(np.nan)`")
        try:
            array = np.array(value)
        except ValueError:
            raise Error("expected an array, found rows of different lengths") from None
        if array.dtype.kind in "UO" and dtype is not None and np.dtype(dtype).kind in "fc":
            # As typed, an entry may be a formula such as `exp(i pi/4)`.
            entries = np.array(value, dtype=object)
            numbers = [_native.normal(entry, "complex")["value"] for entry in entries.flat]
            array = np.reshape(numbers, entries.shape)
            array = array if array.imag.any() else array.real
        if array.dtype.kind not in "biufc":
            raise _refusal(value, "an array of numbers")
        if dtype is None:
            return array
        are_whole = array.dtype.kind in "iu" and np.dtype(dtype).kind in "iu"
        if array.size and not (are_whole or np.can_cast(array.dtype, dtype, "same_kind")):
            raise Error(f"expected an array of {np.dtype(dtype)}, found one of {array.dtype}")
        converted = array.astype(dtype)
        if are_whole and (misfits := array[converted != array]).size:
            raise Error(f"{misfits[0]} does not fit an array of {np.dtype(dtype)}")
        return converted

    return Type({"list": "any", "length": None}, convert, convert)


def _as_table(value: Any) -> Table[Any]:
    if isinstance(value, list) and value and all(dataclasses.is_dataclass(row) for row in value):
        value = [dataclasses.asdict(row) for row in value]
    table: Table[Any] = _operations.find("table").select(table=value).table
    return table


def _as_path(file: File) -> Path:
    Scratch.count += 1
    path = Scratch.folder / f".input-{Scratch.count}" / os.path.basename(file.name)
    path.parent.mkdir()
    path.write_bytes(file.content)
    return path


def _as_file(value: Any) -> File:
    if isinstance(value, File):
        return value
    if not isinstance(value, os.PathLike):
        raise _refusal(value, "a `seitz.File` or a `Path`")
    try:
        return File.of(Path(value).name, Path(value).read_bytes())
    except OSError as error:
        raise Error(f"cannot read `{value}`: {error.strerror}") from None


def _kind_in(operation: str, side: str, name: str) -> Any:
    """The kind of a parameter or an output of one of seitz's own operations."""
    plugin, _, own = operation.partition(".")
    manifest = Record(_operations.by_plugin()[plugin][own].signature())
    return next(member["kind"] for member in manifest[side]["record"] if member["name"] == name)


def _as_structure(value: Any) -> Structure:
    crystal = _operations.find("crystal")
    if isinstance(value, Record):
        value = value._part("structure")
    if isinstance(value, File | os.PathLike):
        return Structure(crystal.read(path=value).structure._held)
    record = _native.normal(value, "any")["value"]
    if isinstance(record, Record) and "positions" in record:
        fields = {name: part for name, part in record.to_dict().items() if part is not None}
        return Structure(_native.normal(fields, _kind_in("crystal.read", "gives", "structure"))["value"]._held)
    for dimensions in (3, 2, 1):
        identity = [[int(row == column) for column in range(dimensions)] for row in range(dimensions)]
        try:
            return Structure(crystal.supercell(structure=value, supercell=identity).structure._held)
        except Error:
            if dimensions == 1:
                raise
    raise _refusal(value, "a structure")


def _as_model(value: Any) -> Model:
    if isinstance(value, Record):
        value = value._part("model")
    record = value if isinstance(value, File | os.PathLike) else _native.normal(value, "any")["value"]
    fields = record.to_dict() if isinstance(record, Record) else {"path": value}
    return Model(_operations.find("tb").model(**fields).model._held)


def _physics(annotation: Any, is_output: bool) -> Type | None:
    """Structures and models, as seitz's own records or as other libraries' objects."""
    library, name = getattr(annotation, "__module__", "").partition(".")[0], getattr(annotation, "__name__", "")
    exports = {
        ("ase", "Atoms"): (Structure, "to_ase"),
        ("pymatgen", "Structure"): (Structure, "to_pymatgen"),
        ("pythtb", "TBModel"): (Model, "to_pythtb"),
        ("pythtb", "tb_model"): (Model, "to_pythtb"),
        ("tbmodels", "Model"): (Model, "to_tbmodels"),
    }
    own, export = exports.get((library, name), (annotation, ""))
    if own is Structure:
        convert: Convert = _as_structure
        place = ("crystal.read", "gives", "structure") if is_output else ("crystal.symmetry", "takes", "structure")
    elif own is Model:
        convert = _as_model
        place = ("tb.model", "gives", "model") if is_output else ("tb.bands", "takes", "model")
    else:
        return None
    return Type(_kind_in(*place), (lambda value: getattr(convert(value), export)()) if export else convert, convert)


def helps_in(docstring: str) -> tuple[str, dict[str, str]]:
    """A docstring's own text, and its entries by name, in NumPy's style or in Google's."""
    numpy_heading = r"^\w[\w ]*\n-{3,}$"
    google_heading = r"^(?:Args|Arguments|Parameters|Attributes|Returns|Raises):$"
    text, *sections = re.split(f"{numpy_heading}|{google_heading}", inspect.cleandoc(docstring), flags=re.M)
    helps = {}
    for section in sections:
        for name, rest, below in re.findall(r"^(\w+)\b(.*)((?:\n +.*)*)", inspect.cleandoc("\n" + section), re.M):
            # NumPy's `name : type` has a space before the colon.
            first = "" if rest.startswith(" :") else rest.partition(":")[2]
            helps[name] = " ".join((first + below).split())
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in text.strip().split("\n\n")), helps


def record(members: list[Member], helps: dict[str, str], make: Convert, is_output: bool, depth: int = 0) -> Type:
    """The type of named members, which `make` turns into an object."""
    own: dict[str, Type] = {}
    described = []
    for name, annotation, default in members:
        try:
            own[name] = of(annotation, is_output, depth + 1)
            notes = [note for note in getattr(annotation, "__metadata__", ()) if isinstance(note, str)]
            member = {"name": name, "help": helps.get(name, " ".join(notes)), "kind": own[name].kind}
            if default is None or default is _MISSING and own[name].may_be_none:
                member["default"] = None
            elif default is not _MISSING and not is_output:
                member["default"] = _native.normal(own[name].give(default), own[name].kind)["value"]
        except Error as error:
            raise Error(f"`{name}`: {error}") from None
        described.append(member)

    def take(value: Any) -> Any:
        given = value.to_dict()
        return make(
            {name: None if given[name] is None else _at(name, one.take, given[name]) for name, one in own.items()}
        )

    def give(value: Any) -> Any:
        is_mapping = isinstance(value, abc.Mapping | Record)
        if is_mapping and (stray := [name for name in value if name not in own]):
            raise Error(f"it has no field `{stray[0]}`")
        try:
            fields = [value[name] if is_mapping else getattr(value, name) for name in own]
        except (KeyError, AttributeError):
            raise _refusal(value, f"the fields {', '.join(own)}") from None
        return {name: _at(name, one.give, field) for (name, one), field in zip(own.items(), fields, strict=True)}

    return Type({"record": described, "open": False}, take, give)


def hints_of(owner: Any) -> dict[str, Any]:
    try:
        return typing.get_type_hints(owner, include_extras=True)
    except NameError as error:
        raise Error(f"an annotation cannot be resolved: {error}") from None


def _class(annotation: Any, is_output: bool, depth: int) -> Type:
    """A dataclass, a named tuple or a typed dict."""
    hints = hints_of(annotation)
    defaults = dict(getattr(annotation, "_field_defaults", {}))
    if dataclasses.is_dataclass(annotation):
        hints = {field.name: hints[field.name] for field in dataclasses.fields(annotation)}
        for field in dataclasses.fields(annotation):
            if field.default_factory is not dataclasses.MISSING:
                defaults[field.name] = field.default_factory()
            elif field.default is not dataclasses.MISSING:
                defaults[field.name] = field.default
    optional: frozenset[str] = getattr(annotation, "__optional_keys__", frozenset())
    defaults |= dict.fromkeys(optional)
    hints |= {name: _unwrapped(hints[name]) | None for name in optional}
    members = [Member(name, hint, defaults.get(name, _MISSING)) for name, hint in hints.items()]

    def make(fields: dict[str, Any]) -> Any:
        return annotation(**{name: one for name, one in fields.items() if one is not None or name not in optional})

    own = record(members, helps_in(annotation.__doc__ or "")[1], make, is_output, depth)
    if not optional:
        return own
    return own._replace(give=lambda value: own.give(defaults | value if isinstance(value, dict) else value))


def _unwrapped(hint: Any) -> Any:
    """The type within `NotRequired[…]`."""
    is_wrapped = getattr(typing.get_origin(hint), "_name", None) == "NotRequired"
    return typing.get_args(hint)[0] if is_wrapped else hint


def is_record(annotation: Any) -> bool:
    has_fields = dataclasses.is_dataclass(annotation) or hasattr(annotation, "_fields")
    return isinstance(annotation, type) and has_fields or typing.is_typeddict(annotation)


_PLAIN: dict[Any, Type] = {
    bool: _scalar("bool", bool),
    int: _scalar("integer", int),
    float: _scalar("number", float, int),
    complex: _scalar("complex", complex, float, int),
    str: _scalar("text", str),
    Any: Type("any", _same, _same),
    object: Type("any", _same, _same),
    Record: Type({"map": "any"}, _same, _same),
    Table: Type("any", _as_table, _as_table),
    File: Type("file", _same, _as_file),
    Path: Type("file", _as_path, _as_file),
}


def of(annotation: Any, is_output: bool, depth: int = 0) -> Type:
    """The type of an annotation, or an `Error` that says what seitz can carry."""
    if depth > 20:
        raise Error("its type holds itself")
    if annotation is _MISSING:
        raise Error("it needs a type annotation")
    origin, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")

    def inner(annotation: Any) -> Type:
        return of(annotation, is_output, depth + 1)

    if origin is typing.Annotated:
        return inner(arguments[0])
    if origin in (typing.Union, types.UnionType):
        return _union([inner(one) for one in arguments if one is not type(None)], type(None) in arguments)
    if origin is typing.Literal and all(isinstance(word, str) for word in arguments):
        return _choice({word: word for word in arguments})
    if isinstance(origin, abc.Hashable) and origin in _PLAIN:
        return _PLAIN[origin]
    if isinstance(origin, type) and issubclass(origin, enum.Enum):
        return _choice({one.value if isinstance(one.value, str) else one.name: one for one in origin})
    if numpy and (origin is numpy.ndarray or getattr(origin, "__name__", "") == "NDArray"):
        return _array(annotation)
    if pandas and origin is pandas.DataFrame:
        return Type("any", lambda value: _as_table(value).to_pandas(), _as_table)
    if origin in (list, abc.Sequence, abc.Iterable):
        return _sequence(list, inner(arguments[0] if arguments else Any))
    if origin is tuple and len(set(arguments) - {...}) <= 1:
        length = None if ... in arguments or not arguments else len(arguments)
        return _sequence(tuple, inner(arguments[0] if arguments else Any), length)
    if origin in (dict, abc.Mapping) and arguments[:1] in ((), (str,)):
        return _mapping(inner(arguments[1] if arguments else Any))
    if is_record(annotation):
        return _class(annotation, is_output, depth)
    if physics := _physics(annotation, is_output):
        return physics
    raise Error(
        f"seitz cannot carry a value of type {inspect.formatannotation(annotation)}. It carries numbers, text, truth "
        "values, choices, lists, dicts, dataclasses, arrays, tables, files, structures and models"
    )
