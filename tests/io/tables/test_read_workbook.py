import io
import zipfile
from datetime import date, datetime, time, timedelta

import pandas as pd
import pytest

from qcore.errors import ReadError
from tests.io.tables.reading import levels, noted, read, values
from tests.io.tables.spreadsheets import ods, xls, xlsx, zipped

DOGS = [["x", "pain"], [1.234, "mild"], [5.678, "none"], [2.345, "severe"]]


@pytest.fixture(params=[xlsx, xls, ods])
def workbook(request):
    return request.param


def test_stored_numbers_are_never_in_doubt(workbook):
    for options in ({}, {"decimal": ","}):
        table = read(workbook(dogs=DOGS), **options)
        assert values(table) == [1.234, 5.678, 2.345]
        assert not noted(table, "two ways")


def test_cells_of_every_type(workbook):
    table = read(
        workbook(
            dogs=[
                ["day", "at", "fed", "code", "x"],
                [date(2024, 2, 1), time(14, 5), True, "010", 3],
                [datetime(2024, 2, 3, 8, 30), time(9, 0), False, "020", "2,5"],
                [None, time(9, 0), False, "020", "#DIV/0!"],
            ]
        )
    )
    assert values(table, "day") == [
        pd.Timestamp("2024-02-01"),
        pd.Timestamp("2024-02-03 8:30"),
        None,
    ]
    assert levels(table, "at") == ["09:00", "14:05"]
    assert levels(table, "fed") == ["FALSE", "TRUE"]
    assert levels(table, "code") == ["010", "020"]
    assert values(table) == [3, 2.5, None]
    assert noted(table, "“#DIV/0!” (row 4)")


def test_a_table_away_from_the_corner_keeps_its_row_numbers(workbook):
    table = read(workbook(dogs=[[], [None, "Dogs"], [], *([None, *row] for row in DOGS)]))
    assert list(table.frame) == ["x", "pain"]
    assert table.options.header_row == 4


def test_the_choice_of_sheet(workbook):
    data = workbook(empty=[], cover=[["Read me"]], dogs=DOGS, cats=[["x", "y"], [4, 1], [5, 2]])
    table = read(data)
    assert (table.options.sheet, table.sheets) == ("dogs", ("empty", "cover", "dogs", "cats"))
    assert noted(table, "“cats”", "set the sheet")
    assert values(read(data, sheet="Cats")) == [4, 5]
    for sheet, message in (("birds", "no sheet “birds”"), ("empty", "is empty")):
        with pytest.raises(ReadError, match=message) as refusal:
            read(data, sheet=sheet)
        assert refusal.value.option == "sheet"


def test_formulas_without_results_are_noted():
    assert noted(read(xlsx(dogs=[*DOGS, ["=A2*2", "mild"]])), "Formulas")


def test_a_workbook_cut_short_is_refused(workbook):
    with pytest.raises(ReadError, match="damaged"):
        read(workbook(dogs=DOGS)[:500])


def test_another_archive_is_refused():
    with pytest.raises(ReadError, match="zip archive"):
        read(zipped({"dogs.csv": "x\n1\n"}))


def test_backslashes_in_the_paths_of_the_archive():
    with zipfile.ZipFile(io.BytesIO(xlsx(dogs=DOGS))) as archive:
        members = {name.replace("/", "\\"): archive.read(name) for name in archive.namelist()}
    assert values(read(zipped(members))) == [1.234, 5.678, 2.345]


def test_durations_on_both_sides_of_a_day(workbook):
    hours = [25.5, 2, 100, 0.25]
    table = read(workbook(runs=[["n", "x"], *([7, timedelta(hours=h)] for h in hours)]))
    assert [value / values(table)[1] * 2 for value in values(table)] == pytest.approx(hours)


@pytest.mark.parametrize("days", [1e12, 1e300, -1e300])
def test_an_absurd_duration_is_refused_with_its_row(days):
    def edit(book):
        book["dogs"]["A3"] = days
        book["dogs"]["A3"].number_format = "[h]:mm:ss"

    with pytest.raises(ReadError, match="Row 3"):
        read(xlsx(edit, dogs=DOGS))


def test_merged_cells_fill_their_range_and_no_more(workbook):
    rows = [
        ["farm", "x", "y"],
        ["North", 1.5, 2.5],
        [None, 3.5, None],
        [None, 4.5, 5.5],
        ["South", 6.5, 7.5],
        [None, 8.5, 9.5],
        [None, 0.5, None],
    ]
    table = read(workbook(merged=[(1, 3, 0, 0), (4, 5, 0, 0), (2, 2, 1, 2)], farms=rows))
    assert values(table, "farm") == ["North"] * 3 + ["South"] * 2 + [None]
    assert values(table, "y") == [2.5, 3.5, 5.5, 7.5, 9.5, None]
    assert noted(table, "Merged cells in “farm”, “x” and “y”")


def test_merged_titles_headings_and_footnotes_are_no_cases(workbook):
    rows = [["Dogs", None], *DOGS[:3], ["Puppies", None], *DOGS[1:], ["Source: the clinic", None]]
    table = read(workbook(merged=[(row, row, 0, 1) for row in (0, 4, 8)], dogs=rows))
    assert values(table) == [1.234, 5.678, 1.234, 5.678, 2.345]
    assert noted(table, "heading merged across the table: row 5")
