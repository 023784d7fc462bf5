"""Give a DataFrame the column types that a file would have got."""

import numpy as np
import pandas as pd
import pyarrow as pa

from qcore.data.notes import Notes, quote, quoted
from qcore.data.order.levels import arrange, categorical
from qcore.data.values.cells import Cells
from qcore.data.values.numbers import spell_number
from qcore.errors import QcoreError
from qcore.limits import MAX_LEVELS

_NUMERIC = ("integer", "floating", "mixed-integer-float", "decimal")


def typed_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """Return `frame` with string names, and numbers, datetimes or Categoricals for columns.

    Nullable numbers become floats and durations become seconds. Booleans are ordered False < True,
    an ordered Categorical keeps its order, and other words get the levels and the order that they
    would get in a file. Text is never parsed as numbers or dates, and only nulls and blank text
    are gaps. A frame from `read_table` comes back as it is, and the input is never changed.

    Raises `QcoreError` for duplicate names, infinite numbers and complex numbers.
    """
    if not isinstance(frame, pd.DataFrame):
        raise QcoreError(
            f"Expected a pandas DataFrame, not {type(frame).__name__}. Use read_table for a file."
        )
    names = pd.Index([str(name) for name in frame.columns], dtype="str")
    if names.has_duplicates:
        repeated = list(names[names.duplicated()].unique())
        raise QcoreError(f"More than one column is named {quoted(repeated)}. Rename them.")
    typed = frame.set_axis(names, axis="columns")
    for name, column in list(typed.items()):
        if (values := _typed(name, column)) is not None:
            typed[name] = values
    return typed


def _typed(name: str, column: pd.Series) -> np.ndarray | pd.Categorical | pd.DatetimeIndex | None:
    """Return the column's new values, or None if it is right as it is."""
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _from_categorical(name, column.array)
    if isinstance(dtype, np.dtype) and dtype.kind in "iuf":
        _check_finite(name, column.to_numpy())
        return None
    if dtype.kind == "c":
        raise QcoreError(f"{quote(name)} holds complex numbers, which have no order. Drop it.")
    if dtype.kind == "M" and not isinstance(dtype, pd.ArrowDtype):
        return None
    if dtype.kind == "m":
        return column.dt.total_seconds().to_numpy(float, na_value=np.nan)
    if isinstance(dtype, pd.PeriodDtype):
        return pd.DatetimeIndex(column.dt.to_timestamp())
    content = pd.api.types.infer_dtype(column, skipna=True)
    if dtype.kind in "iuf" or content in _NUMERIC:
        values = column.to_numpy(float, na_value=np.nan)
        _check_finite(name, values)
        return values
    if dtype.kind == "M" or content in ("date", "datetime"):
        return pd.DatetimeIndex(pd.to_datetime(column, utc=True)).tz_localize(None)
    if dtype.kind == "b" or content == "boolean":
        codes = column.astype("boolean").to_numpy(np.int8, na_value=-1)
        return pd.Categorical.from_codes(codes, ["False", "True"], ordered=True)
    return _from_words(name, column)


def _from_categorical(name: str, values: pd.Categorical) -> pd.Categorical | None:
    categories = values.categories
    is_text = categories.inferred_type in ("string", "empty")
    if is_text and (values.ordered or len(categories) > MAX_LEVELS):
        return None
    labels = [_label(category) for category in categories]
    if len(set(labels)) < len(labels):
        raise QcoreError(f"Two categories of {quote(name)} are spelled alike. Rename one of them.")
    if values.ordered:
        return values.rename_categories(labels)
    if not is_text or arrange(name, labels, Notes())[1] or not _are_tidy(labels):
        return _from_words(name, pd.Series(values.rename_categories(labels)))
    return None


def _are_tidy(labels: list[str]) -> bool:
    """Tell whether reading these labels as words would keep every one of them as it is."""
    return not labels or set(_from_words("", pd.Series(labels)).categories) == set(labels)


def _from_words(name: str, column: pd.Series) -> pd.Categorical:
    if column.dtype == object:
        column = column.map(_label, na_action="ignore")
    texts = pa.array(column.astype("str").fillna(""), pa.large_string())
    if not len(texts):
        return pd.Categorical([], pd.Index([], dtype="str"))
    cells = Cells.of(texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts]))
    return categorical(name, cells, cells.empty, Notes())


def _label(value: object) -> str:
    return spell_number(value) if isinstance(value, float) else str(value)


def _check_finite(name: str, values: np.ndarray) -> None:
    if values.dtype.kind == "f" and np.isinf(values).any():
        raise QcoreError(
            f"{quote(name)} holds infinite values. Replace them with NaN or with a finite number."
        )
