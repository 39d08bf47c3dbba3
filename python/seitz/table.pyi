# Written by `python -m seitz.stubs` from what the operations declare.
import builtins
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._types import *
from ._values import File, Record, Table

def read(
    *,
    path: FileLike,
    header: bool | None = ...,
    text: Items = ...,
    key: Text | None = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """Reads a table from CSV, TSV, columns with spaces between them, .xlsx, JSON or HDF5. The content tells the format.

    Parameters
    ----------
    path
        The file. It may be compressed.
    header
        Whether the first row names the columns; by default it does unless it holds only numbers.
    text
        Columns that stay text although they look like numbers, such as BNS numbers.
    key
        In JSON or HDF5, where the table is, such as `results/bands`. In a workbook, the sheet.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    table
        The table."""

def select(
    *,
    table: object,
    add: Fields = ...,
    where: Text | None = ...,
    sort: Text | Items = ...,
    limit: Integer | None = ...,
    columns: Text | Items | None = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """Adds columns to a table, filters and sorts its rows, and picks columns, in that order.

    An expression names columns as they are, as in `gap > 1 and symbol != 'P1'`, and any column as `row['its name']`.

    Parameters
    ----------
    table
        A table, or a record of columns.
    add
        New columns, each as an expression. One may use those before it.
    where
        The expression that a row must meet. A missing cell meets no comparison.
    sort
        The columns to sort by; a leading `-` sorts downwards. Nulls come last.
    limit
        The most rows to keep.
    columns
        The columns to keep; all by default.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    table
        The table."""

def join(
    *,
    left: object,
    right: object,
    on: Text | Items,
    how: Literal['inner', 'left', 'outer'] = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """Puts side by side the rows of two tables that agree in some columns.

    Parameters
    ----------
    left
        A table, or a record of columns.
    right
        Another. A column whose name the left has too gets `_right` after it.
    on
        The columns that must agree. A null agrees with nothing.
    how
        Which rows without a partner stay: none, those of the left, or all.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    table
        The table."""

def group(
    *,
    table: object,
    by: Text | Items,
    add: Fields = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """Gives one row for each set of rows that agree in some columns, with their `count`.

    Parameters
    ----------
    table
        A table, or a record of columns.
    by
        The columns that the rows of a group agree in.
    add
        New columns, as expressions in which a column is the list of the group's values that are not null: `gap | mean`.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    table
        The table."""

def stack(
    *,
    tables: Items,
    label: Fields = ...,
    cache: bool | PathName = ...,
) -> _Read:
    """Puts tables one below the other, such as those of a repeated step. Columns are matched by name.

    Parameters
    ----------
    tables
        The tables. The null of a job that was skipped adds no rows.
    label
        Columns that say which table a row came from, each as a list with one value for each table.
    cache
        Whether to keep the result in the cache of `seitz.run`, or the folder of another cache.

    Returns
    -------
    table
        The table."""

class _Read(Record):
    table: Any
