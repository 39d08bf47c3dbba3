"""Crystal symmetry and band structure.

Every operation is a function, such as `seitz.crystal.symmetry`, and `seitz.run` runs a pipeline.
"""

import sys
from typing import TYPE_CHECKING

from . import _native, _operations
from ._authoring import Model, Structure, operation, progress
from ._messages import Error, Warning, warn
from ._pipelines import Run, run
from ._script import step
from ._values import File, Record, Table

__all__ = [
    "Error",
    "File",
    "Model",
    "Record",
    "Run",
    "Structure",
    "Table",
    "Warning",
    "operation",
    "progress",
    "run",
    "step",
    "warn",
]
__version__ = _native.VERSION

if TYPE_CHECKING:
    from ._plugins import *  # noqa: F403
else:
    __getattr__ = _operations.find

    def __dir__() -> list[str]:
        return [*__all__, *_operations.by_plugin()]


sys.meta_path.append(_operations.Finder())
