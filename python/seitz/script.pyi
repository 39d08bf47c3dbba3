# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def run(
    *,
    script: FileLike,
    interpreter: Items,
    exchange: Literal['json', 'hdf5'] = ...,
    inputs: Fields = ...,
    files: Fields = ...,
    cache: bool | PathName = ...,
) -> Any:
    """Runs `INTERPRETER SCRIPT INPUT OUTPUT` in a folder of its own. A step with `script:` stands for this.

    Parameters
    ----------
    script
        The script. Its content is part of the cache key.
    interpreter
        The program that runs it, and any arguments.
    exchange
        The format of both files.
    inputs
        What the input file holds.
    files
        What lies beside the script, by name: text, a file, or a folder. A script can import these.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache."""
