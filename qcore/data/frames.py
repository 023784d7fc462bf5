"""Give a DataFrame the column types that a file would have got."""

import pandas as pd

from qcore.errors import QcoreError

_SCALES = (("no", "yes"), ("false", "true"), ("low", "med", "medium", "high", "vhigh"))


def typed_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """Return `frame` with string names, and numbers, datetimes or Categoricals for columns."""
    frame = frame.rename(columns=str)
    if frame.columns.has_duplicates:
        raise QcoreError("Two columns have the same name. Rename one of them.")
    return pd.DataFrame({name: _typed(frame[name]) for name in frame}, copy=False)


def _typed(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "iufM":
        return column
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.rename_categories(str)
    column = column.astype("str")
    levels = sorted(column.dropna().unique())
    for scale in _SCALES:
        if all(level.lower() in scale for level in levels):
            levels.sort(key=lambda level: scale.index(level.lower()))
            return column.astype(pd.CategoricalDtype(levels, ordered=True))
    return column.astype(pd.CategoricalDtype(levels, ordered=len(levels) == 2))
