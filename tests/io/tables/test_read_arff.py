"""ARFF's finer points. The expected values are those that Weka's own loader gives."""

import pandas as pd
import pytest

from qcore.errors import ReadError
from tests.io.tables.reading import read, values

HEAD = "@relation r\n@attribute a {no,yes}\n@attribute x numeric\n@data"


def test_sparse_arff_leaves_out_zeros_and_first_levels():
    table = read(
        "@relation r\n@attribute 'the x' integer\n@attribute y {'b, c',a}\n@data\n"
        "{0 2.5}\n{1 a}\n{0 ?, 1 'b, c'}\n{}\n"
    )
    assert values(table, "the x") == [2.5, 0, None, 0]
    assert values(table, "y") == ["b, c", "a", "b, c", "b, c"]


@pytest.mark.parametrize(
    "rows",
    ["\nno,1,\nyes,2,\n", "\n,no,,1\nyes 2 % two\n", "\n{1 1,}\n{0 yes,1 2},", " no,1\nyes,2"],
)
def test_any_run_of_commas_and_spaces_parts_two_values(rows):
    table = read(HEAD + rows)
    assert (table.frame.to_numpy().tolist(), table.weight) == ([["no", 1], ["yes", 2]], None)


def test_a_number_in_braces_weighs_its_row():
    table = read(HEAD + "\nno,1,{9}\nyes,2 { 0.5 },\nno,3\n{1 4},{0}\n{1 5}\n{} {2}\n")
    assert values(table) == [1, 2, 3, 4, 5, 0]
    assert values(table, table.weight) == [9, 0.5, 1, 0, 1, 2]


def test_the_column_of_weights_takes_no_attribute_s_name():
    table = read(HEAD.replace(" x ", " 'Row weight' ") + "\nno,1,{9}\nyes,2\n")
    assert (values(table, "Row weight"), values(table, table.weight)) == ([1, 2], [9, 1])


@pytest.mark.parametrize("weight", ["-2", "many", "nan"])
def test_a_weight_that_is_none_is_placed(weight):
    with pytest.raises(ReadError, match=f"Line 6 .* the weight “{weight}”"):
        read(HEAD + f"\nno,1\nno,1,{{{weight}}}\n")


def dated(pattern, text):
    return f'@relation r\n@attribute x date "{pattern}"\n@data\n"{text}"\n?\n"{text}"\n'


@pytest.mark.parametrize(
    ("pattern", "text", "moment"),
    [
        ("MM/dd/yyyy", "01/02/2020", "2020-01-02"),
        ("yyyy-dd-MM", "2020-02-03", "2020-03-02"),
        ("yyyyMMdd", "20200102", "2020-01-02"),
        ("yyyy", "1999", "1999-01-01"),
        ("yyyy-DDD", "2020-060", "2020-02-29"),
        ("dd-MMM-yy", "03-march-21", "2021-03-03"),
        ("M/d/yy h:mm a", "1/2/20 12:05 AM", "2020-01-02 00:05"),
        ("EEE, d MMM yyyy HH:mm:ss Z", "Wed, 4 Jul 2001 12:08:56 -0700", "2001-07-04 19:08:56"),
        ("yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2001-07-04T12:08:56.235Z", "2001-07-04 12:08:56.235"),
    ],
)
def test_dates_follow_their_pattern(pattern, text, moment):
    table = read(dated(pattern, text), day_first=True)
    assert values(table) == [pd.Timestamp(moment), None, pd.Timestamp(moment)]


def test_a_date_against_its_pattern_is_placed():
    with pytest.raises(ReadError, match=r"Line 4 .* “13/02/2020”, .* pattern “MM/dd/yyyy”"):
        read(dated("MM/dd/yyyy", "13/02/2020"))
