"""Script steps."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _native
from ._values import Record

Function = TypeVar("Function", bound=Callable[..., Any])


def _print_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """Marks a line of the log, which seitz then keeps with the result."""
    print("\nseitz warning:", *str(message).split(), file=sys.stderr, flush=True)


def _has_infinity(value: Any) -> bool:
    import numpy as np

    if isinstance(value, Mapping):
        return any(map(_has_infinity, value.values()))
    if isinstance(value, list | tuple):
        return any(map(_has_infinity, value))
    is_numeric = isinstance(value, float | complex | np.ndarray | np.inexact) and np.asarray(value).dtype.kind in "fc"
    return bool(is_numeric and np.isinf(value).any())


def step(function: Function) -> Function:
    """Makes a function the body of a script step. It takes the step's `with` as keywords, and returns a mapping.

    When seitz runs the script, the function is called at once, so it must come last in the file. Anywhere else, as in
    a test that imports the script, it is an ordinary function.
    """
    names = [os.path.splitext(os.path.basename(word))[0] for word in sys.argv[1:]]
    if function.__module__ == "__main__" and names == ["input", "output"]:
        warnings.showwarning = _print_warning
        outputs = function(**Record(_native.read(sys.argv[1])).to_dict())
        if not isinstance(outputs, Mapping | Record):
            sys.exit(f"`{function.__name__}` must return a mapping of names to outputs, not {type(outputs).__name__}")
        if sys.argv[2].endswith(".json") and _has_infinity(outputs):
            _print_warning("JSON has no infinity, so a null stands for it; `exchange: hdf5` keeps it")
        _native.hold(outputs).write(sys.argv[2])
    return function
