from datetime import date

import numpy as np
import pandas as pd
import pytest

from qcore.errors import QcoreError
from qcore.io.tables.frames import table_of


def typed(values, dtype=None):
    return table_of(pd.DataFrame({"x": pd.Series(values, dtype=dtype)})).frame["x"]


@pytest.mark.parametrize("dtype", ["Int64", "Float32", "int64[pyarrow]", object])
def test_nullable_numbers_become_floats(dtype):
    column = typed([1, None, 3], dtype)
    assert column.dtype == float
    np.testing.assert_array_equal(column, [1, np.nan, 3])


@pytest.mark.parametrize("dtype", [bool, "boolean", "bool[pyarrow]", object, "category"])
def test_booleans_are_ordered(dtype):
    column = typed([True, False, True], dtype)
    assert list(column) == ["True", "False", "True"]
    assert list(column.cat.categories) == ["False", "True"]
    assert column.cat.ordered


@pytest.mark.parametrize("dtype", ["str", "string", object, "category"])
def test_words_get_the_levels_of_a_file(dtype):
    column = typed(["High", "low", None, "high ", "High", "medium", " "], dtype)
    assert list(column.cat.categories) == ["low", "medium", "High"]
    assert column.cat.ordered
    assert list(column.cat.codes) == [2, 0, -1, 2, 2, 1, -1]


def test_a_given_order_is_kept():
    column = typed(pd.Categorical([1, 3], [3, 2, 1], ordered=True))
    assert list(column.cat.categories) == ["3", "2", "1"]
    assert list(column) == ["1", "3"]


def test_other_words_have_no_order():
    assert not typed(["pug", "lab", 7]).cat.ordered


def test_dates_and_durations():
    assert typed([date(2024, 1, 31), None])[0] == pd.Timestamp("2024-01-31")
    assert typed(pd.to_timedelta(["2min"]))[0] == 120


def test_the_input_is_untouched_and_its_index_kept():
    frame = pd.DataFrame({1: ["no", "yes", "no"], 2: [1.5, 2.5, 3.5]}, index=[7, 7, 3])
    before = frame.copy()
    result = table_of(frame).frame
    pd.testing.assert_frame_equal(frame, before)
    assert list(result) == ["1", "2"]
    assert list(result.index) == [7, 7, 3]
    if not pd.__version__.startswith("2."):  # which has no copy on write
        assert np.shares_memory(result["2"].to_numpy(), frame[2].to_numpy())


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({1: [1], "1": [2]}), "named “1”"),
        (pd.DataFrame({"x": [10**400, 1]}, dtype=object), "“x” holds a value"),
        ("dogs.csv", "read_table"),
    ],
)
def test_refusals(frame, message):
    with pytest.raises(QcoreError, match=message):
        table_of(frame)
