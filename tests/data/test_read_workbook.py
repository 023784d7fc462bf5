import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest

from qcore.data.files import source
from qcore.errors import ReadError
from tests.data.reading import levels, noted, read, values

DOGS = [["x", "pain"], [1.234, "mild"], [5.678, "none"], [2.345, "severe"]]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_stored_numbers_are_never_in_doubt():
    for options in ({}, {"decimal": ","}):
        table = read(workbook(dogs=DOGS), **options)
        assert values(table) == [1.234, 5.678, 2.345]
        assert not noted(table, "two ways")


def test_cells_of_every_type():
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


def test_a_table_away_from_the_corner_keeps_its_row_numbers():
    table = read(workbook(dogs=[[], [None, "Dogs"], [], *([None, *row] for row in DOGS)]))
    assert list(table.frame) == ["x", "pain"]
    assert table.options.header_row == 4


def test_the_choice_of_sheet():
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
    assert noted(read(workbook(dogs=[*DOGS, ["=A2*2", "mild"]])), "Formulas")


@pytest.mark.parametrize(
    ("cell", "message"), [("XFD2", "16,384 columns"), ("ALL1000000", "too many cells")]
)
def test_a_far_cell_is_refused_before_the_sheet_is_loaded(cell, message):
    with pytest.raises(ReadError, match=message):
        read(workbook(lambda book: book["dogs"].__setitem__(cell, 1), dogs=DOGS))


def test_the_unpacked_size_counts(monkeypatch):
    data = workbook(dogs=DOGS)
    monkeypatch.setattr(source, "MAX_FILE_BYTES", len(data) + 1)
    with pytest.raises(ReadError, match="Unpacked"):
        read(data)


def test_other_archives_and_broken_workbooks():
    with pytest.raises(ReadError, match="damaged"):
        read(workbook(dogs=DOGS)[:900])
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("dogs.csv", "x\n1\n")
    with pytest.raises(ReadError, match="zip archive"):
        read(file.getvalue())
