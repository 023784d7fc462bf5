"""Encodings, separators, line ends and quotes."""

import pandas as pd
import pytest

from qcore.errors import ReadError
from qcore.io.tables.read import read_table
from tests.io.tables.reading import noted, read, values

CLEAN = "town,weight,pain\nKöln,2.5,Mild\nBesançon,3.25,None\nKöln,4,Severe\n"


def assert_clean(table):
    pd.testing.assert_frame_equal(table.frame, read(CLEAN).frame)


def test_a_clean_file_is_read_as_typed():
    table = read(CLEAN)
    assert values(table, "town") == ["Köln", "Besançon", "Köln"]
    assert values(table, "weight") == [2.5, 3.25, 4]
    assert (table.options.encoding, table.options.separator) == ("utf-8", ",")
    assert (table.options.header_row, table.options.header_rows) == (1, 1)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_the_way_of_saving_does_not_matter(encoding, separator, end):
    assert_clean(read(CLEAN.replace(",", separator).replace("\n", end).encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\r\n", 2),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.replace(",", " , "),
        CLEAN.replace(",Mild", ', "Mild"'),
        CLEAN.replace("\n", ",\n") + ",,,\n,,,\n",
        CLEAN.replace("Mild\n", "Mild\n\n   \n"),
        CLEAN.replace("Mild", "\x1b[32mMild\x1b[0m"),
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_harmless_untidiness(text):
    assert_clean(read(text))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Málaga", "Zürich", "Århus"]),
        ("cp1250", ["Łódź", "Plzeň", "Gdańsk", "Třebíč"]),
        ("cp1251", ["Москва", "Казань", "Самара"]),
        ("cp1253", ["Αθήνα", "Πάτρα", "Λάρισα", "Βόλος"]),
        ("mac-roman", ["Köln", "Besançon", "Zürich"]),
        ("gb18030", ["体重", "身高", "年龄"]),
        ("cp932", ["ねこ", "イヌ", "体重"]),
        ("cp949", ["서울", "부산", "대구"]),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, words):
    table = read(
        "".join(f"{word},1\n" for word in ["x", *words]).replace("1", "n", 1).encode(encoding)
    )
    assert values(table) == words
    assert noted(table, encoding, "set the encoding")


def test_a_given_encoding_is_used_or_refused():
    data = "x,n\nkő,1\nfa,2\n".encode("cp1250")
    assert values(read(data, encoding="windows-1250")) == ["kő", "fa"]
    with pytest.raises(ReadError, match="Line 2") as refusal:
        read(data, encoding="utf-8")
    assert refusal.value.option == "encoding"


def test_a_windows_byte_in_utf8_does_not_spoil_the_rest():
    table = read("x,n\nKöln,1\nŁódź,2\n".encode() + b"Gen\xe8ve,3\n")
    assert values(table) == ["Köln", "Łódź", "Genève"]
    assert noted(table, "line 4")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;x\n1,5;2,5\n3,5;4,5\n", [2.5, 4.5]),
        ("weight, kg;x\n1,5;2\n3,5;4\n", [2, 4]),
        ('a,x\n"p;q;r",1\n"s;t;u",2\n', [1, 2]),
        ("a,x\np;q,1\ns;t,2\nu;v,3\n", [1, 2, 3]),
        ("a,x\np|q,1\ns|t,2\nu|v,3\n", [1, 2, 3]),
        ("x\n1,5\n2,25\n3\n", [1.5, 2.25, 3]),
        ("x\nvery low\nvery high\nvery low\n", ["very low", "very high", "very low"]),
        ("a   x\n 1  2.5\n10  3.5\n", [2.5, 3.5]),
    ],
)
def test_the_separator_is_told_from_signs_inside_cells(text, expected):
    assert values(read(text)) == expected


def test_quotes_keep_separators_and_line_ends():
    table = read('x,n\n"a,b",1\n"say ""hi""",2\n"two\nlines",3\n5" nail,4\n')
    assert values(table) == ["a,b", 'say "hi"', "two\nlines", '5" nail']


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('a,b\n1,"x\n2,y\n3,z\n', 2),
        ('a,b\n1,"x"\n2,"y\n3,"z"\n', 3),
        ('a,b\n1,x\n2,"y', 3),
        ('a,b\n1,x\n2,"y\n', 3),
        ('a,b\n1,x\n2" nail,"y\n', 3),
        ('"a,b\n1,2\n', 1),
    ],
)
def test_an_unclosed_quote_is_refused(text, line):
    with pytest.raises(ReadError, match=f"line {line} is never closed"):
        read(text)


def test_ditto_marks_that_join_two_rows_are_pointed_out():
    assert noted(read('a,b,c\n1,x,5\n2,",6\n3,",7\n4,y,8\n'), "Lines 3 to 4")


def test_a_cell_longer_than_a_block():
    assert len(values(read_table(b"x,n\n" + b"a" * 3_000_000 + b",1\nb,2\n"))[0]) == 3_000_000


def test_trouble_deep_in_a_large_file_is_found_and_placed():
    rows = [
        f"{i % 97}.5,{i % 7 + 1},{i % 5 + 1},{('no', 'yes')[i % 2]:<30}" for i in range(300_000)
    ]
    rows[250_000] = "oops,1,1,no"
    rows[260_000] = "1.5,2.5,1,no"
    rows[270_000] = "1.5,1"
    rows[280_000] = "1.5,1,1,no,extra"
    table = read("x,y,z,w\n" + "\n".join(rows) + "\nTotal,1,1,\n")
    assert len(table.frame) == 299_999
    assert noted(table, "“oops” (row 250002)")
    assert table.frame["y"][260_000] == 2.5
    assert noted(table, "fewer cells", "row 270002")
    assert noted(table, "more cells", "row 280002")
    assert noted(table, "row 300002", "“Total”")
    assert table.frame["x"].iloc[-1] == 299_999 % 97 + 0.5


@pytest.mark.parametrize("above", ["", "// ~->[CASE-1]->~\n\n// File created by Kim, in May\n\n"])
def test_words_split_by_single_spaces(above):
    table = read(above + "Rain Flow Fish\nLow Low Few\nHigh High Many\nHigh Low Few\nLow Low Few\n")
    assert values(table, "Flow") == ["Low", "High", "Low", "Low"]
    assert list(table.frame) == ["Rain", "Flow", "Fish"]


@pytest.mark.parametrize(
    "cells",
    [
        ["New York", "San Diego", "New York", "Los Angeles", "San Diego"],
        ["Ann Lee", "Bob Ray", "Cy Twombly", "Di Lee"],
        ["Strongly agree", "Somewhat agree", "Strongly disagree", "Somewhat disagree"] * 2,
        ["12 kg", "14 kg", "12 kg", "9 kg"],
    ],
)
def test_values_of_two_words_are_one_column(cells):
    assert read("\n".join(["the answer", *cells])).frame.shape == (len(cells), 1)


def test_many_cells_of_two_lines():
    table = read("x,n\n" + '"up,\ndown",1\n"left\nright",2\n' * 2_000)
    assert values(table) == ["up,\ndown", "left\nright"] * 2_000
