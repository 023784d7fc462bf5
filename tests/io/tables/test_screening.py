import numpy as np
import pytest

from qcore.io.tables.values.screening import suspects
from tests.io.tables.reading import noted, read_cells

rng = np.random.default_rng(0)
UNIQUE = rng.permutation(90_000)[:80] + 1000
MEASURED = rng.normal(120, 20, 400).round()


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("x", range(1, 81), "identifier"),
        ("PatientID", UNIQUE, "identifier"),
        ("case_no", UNIQUE, "identifier"),
        ("x", [f"dog{i}" for i in range(30)], "identifier"),
        ("x", [f"seen on day {i} by the vet" for i in range(30)], "free text"),
        ("x", [f"farm{i % 51}" for i in range(300)], "more than 50"),
        ("x", ["a", "a", ""], "one value"),
        ("x", [7, 7, 7], "one value"),
        ("x", ["", "NA", ""], "no values"),
    ],
)
def test_a_column_is_set_aside_but_kept(name, cells, reason):
    table = read_cells(list(cells), name)
    assert reason in table.columns[name].set_aside
    assert name in table.frame
    assert noted(table, reason, f"“{name}”")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("price", UNIQUE),
        ("acid", UNIQUE),
        ("number of eggs", UNIQUE),
        ("year", range(1990, 2020)),
        ("x", [f"farm{i % 50}" for i in range(300)]),
        ("x", [f"{10 * i}-{10 * i + 9}" for i in range(12)]),
    ],
)
def test_a_variable_is_not_set_aside(name, cells):
    assert read_cells(list(cells), name).columns[name].set_aside is None


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (MEASURED, [0, 0, 0]),
        (MEASURED, [-200, -200]),
        (MEASURED, [-999]),
        (MEASURED, [-1, -1, 9999]),
        (MEASURED - 120, [-999, -998]),
        (np.tile([1, 2, 3, 4, 5], 9), [9, 9]),
        (np.tile(MEASURED, 500), [9999]),
    ],
)
def test_codes_for_a_gap_are_suspected(values, codes):
    assert suspects(np.append(values, codes)) == tuple(map(str, sorted(set(codes))))


@pytest.mark.parametrize(
    "values",
    [
        rng.poisson(3, 500),
        rng.integers(0, 100, 900),
        np.tile([-1, 0, 1], 9),
        rng.exponential(9, 900).round(1),
    ],
)
def test_ordinary_ends_are_not_suspected(values):
    assert suspects(values) == ()
