"""What the author of a plugin in Python uses."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, overload

from ._messages import show_progress
from ._values import Record

Function = TypeVar("Function", bound=Callable[..., Any])
MARK = "_seitz_operation"


class Structure(Record):
    """As an annotation: a crystal in any form that seitz takes. It has `lattice`, `positions`, `species`, `magmoms`."""

    __slots__ = ()
    __module__ = "seitz"


class Model(Record):
    """As an annotation: a tight-binding model in any form that seitz takes. It has the fields that `tb.model` gives."""

    __slots__ = ()
    __module__ = "seitz"


class Details(NamedTuple):
    name: str
    version: int
    cite: list[str]


@overload
def operation(function: Function, /) -> Function: ...
@overload
def operation(
    *, name: str | None = None, version: int = 1, cite: str | Sequence[str] = ()
) -> Callable[[Function], Function]: ...
def operation(
    function: Function | None = None, /, *, name: str | None = None, version: int = 1, cite: str | Sequence[str] = ()
) -> Any:
    """Makes a function an operation of the plugin that its file is. It stays an ordinary function.

    Parameters
    ----------
    name
        Its name after the plugin's; the function's by default.
    version
        Its result version, which reports show.
    cite
        The papers whose methods it uses.
    """

    def mark(function: Function) -> Function:
        setattr(
            function, MARK, Details(name or function.__name__, version, [cite] if isinstance(cite, str) else [*cite])
        )
        return function

    return mark if function is None else mark(function)


class Progress:
    """Where `progress` reports to. A worker sends it to seitz."""

    report: Callable[[int, int], None] = staticmethod(lambda done, total: show_progress("", done, total))


def progress(done: int, total: int) -> None:
    """Moves the progress bar of the operation that is running."""
    Progress.report(done, total)
