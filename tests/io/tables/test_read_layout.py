"""Titles, headers, footers and ragged rows."""

import pandas as pd
import pytest

from qcore.errors import ReadError
from tests.io.tables.reading import noted, read, values

NAMES = "breed,age,weight,pain\n"
BODY = "pug,3,8.5,mild\nlab,7,30.1,none\npug,9,9.2,severe\nlab,2,27.5,mild\npug,4,7.9,none\n"


def assert_clean(table):
    pd.testing.assert_frame_equal(table.frame, read(NAMES + BODY).frame)


@pytest.mark.parametrize(
    "above",
    [
        "Clinic survey\n",
        "Clinic survey,,,\n,,,\n",
        "Clinic survey, Devon, spring\n",
        "Exported:,2024-01-05\nUser:,kim\n",
        "Exported,2024-01-05\nRows,5\n\n",
        "# dogs, cats, and others, 2024\n# by kim\n",
    ],
)
def test_rows_above_the_table_are_left_out_with_a_note(above):
    table = read(above + NAMES + BODY)
    assert_clean(table)
    assert table.options.header_row == above.count("\n") + 1
    assert noted(table, "above the table", "header row")


def test_details_above_a_table_of_two_columns():
    table = read("Title,Dogs\nAuthor,Kim\n\nage,x\n3,8.5\n7,30.1\n9,9.2\n")
    assert values(table) == [8.5, 30.1, 9.2]


def test_a_title_above_a_single_column():
    assert values(read("Dog weights\n\nx\n8.5\n30.1\n9.2\n")) == [8.5, 30.1, 9.2]


@pytest.mark.parametrize(
    "below",
    [
        "Total,25,83.2,\n",
        ",25,83.2,\n",
        "Total,25,83.2,\nMean,5,16.6,\n",
        "\nSource: the clinic, Devon, 2024\n",
        "* weighed after a meal,,,\nsee above,,,\n",
        "All the dogs were weighed in the morning\n",
        "(5 rows)\n",
    ],
)
def test_rows_below_the_table_are_left_out_with_a_note(below):
    table = read(NAMES + BODY + below)
    assert_clean(table)
    assert noted(table, "below the table", "footer rows")


@pytest.mark.parametrize(
    "last", ["pug,,,", "collie,,,", ",5,,", "Total Recall,1,2.5,mild", "\npug,,,"]
)
def test_a_sparse_or_odd_last_row_is_data(last):
    assert len(read(NAMES + BODY + last).frame) == 6


def test_levels_that_sound_like_summaries_are_data():
    assert len(read("rating,n\nPoor,3\nGood,4\nAverage,5\n").frame) == 3
    assert len(read("rating,town,n\nPoor,Ely,3\nGood,Ely,4\nAverage,,5\n").frame) == 3
    assert len(read("loss,n\nTotal,3\nPartial,4\nTotal,5\n").frame) == 3


@pytest.mark.parametrize(
    "header", [NAMES + ",years,kg,\n", NAMES + "-,(y),(kg),-\n", "Dog,,Findings,\n" + NAMES]
)
def test_a_second_header_row_that_adds_nothing_needed(header):
    table = read(header + BODY)
    assert_clean(table)
    assert table.options.header_rows == 2


def test_group_names_tell_repeated_names_apart():
    table = read(",Before,,After,\ndog,age,kg,age,kg\nRex,1,2.5,3,4.5\nBo,5,6.5,7,8.5\n")
    assert list(table.frame) == ["dog", "Before – age", "Before – kg", "After – age", "After – kg"]


def test_a_survey_export():
    table = read("Happy?,Pets,\nResponse,Cat,Dog\nYes,Cat,\nNo,,Dog\nYes,Cat,Dog\nNo,Cat,\n")
    assert list(table.frame) == ["Happy?", "Pets – Cat", "Pets – Dog"]
    assert len(table.frame) == 4


@pytest.mark.parametrize(
    "text", [BODY, "1.5,2\n3.5,1\n2.5,7\n", "low,no\nhigh,yes\nlow,yes\nhigh,no\nlow,no\n"]
)
def test_no_header(text):
    table = read(text)
    assert len(table.frame) == text.count("\n")
    assert list(table.frame)[:2] == ["Column 1", "Column 2"]
    assert noted(table, "header rows")


@pytest.mark.parametrize("names", ["farm,2019,2020,2021", "farm,10,20,30", "farm,0,1,2"])
def test_numbers_as_names(names):
    table = read(names + "\nA,5,3,8\nB,7,7,1\nC,9,2,4\nD,3,1,1\n")
    assert list(table.frame) == names.split(",")


def test_a_word_in_the_first_row_of_data_is_not_a_header():
    table = read("name,x\nAnn,refused\nBob,31\nCy,45\nDi,27\nEd,52\n")
    assert values(table) == [None, 31, 45, 27, 52]


@pytest.mark.parametrize("first", ["5more,more", "refused,unknown", "lots,many"])
def test_a_first_row_of_worded_answers_is_data(first):
    assert len(read(f"x,y\n{first}\n2,4\n3,2\n4,4\n2,2\nlots,4\n").frame) == 6


def test_a_last_row_that_adds_up_by_chance_is_data():
    assert len(read("x,y\n1,0\n1,1\n1,1\n1,1\n4,3\n").frame) == 5


def test_a_name_that_looks_like_a_comment():
    assert list(read("# of pets,town\nnone,Ely\nsome,Rye\nmany,Ayr\n").frame) == [
        "# of pets",
        "town",
    ]


def test_blank_and_repeated_names():
    table = read(" a ,,a,a (2)\n1,2,3,4\n5,6,7,8\n")
    assert list(table.frame) == ["a", "Column 2", "a (3)", "a (2)"]
    assert noted(table, "“Column 2”")
    assert noted(table, "“a (3)”")


def test_an_index_without_a_name():
    assert list(read(",x\n0,2.5\n1,3.5\n2,1.5\n").frame) == ["Column 1", "x"]


def test_row_names_without_a_cell_above_them():
    table = read('"x","y"\n"1",2.5,7\n"2",3.5,8\n"3",1.5,9\n')
    assert values(table) == [2.5, 3.5, 1.5]
    assert noted(table, "row names")


def test_a_header_repeated_by_pasting_two_files_together():
    table = read(NAMES + BODY + NAMES + BODY)
    assert values(table, "age") == [3, 7, 9, 2, 4] * 2
    assert noted(table, "repeating the header", "row 7")


def test_short_rows_have_gaps_and_long_rows_are_left_out():
    table = read(NAMES + BODY + "lab,5\npug,1,7,5,mild\nlab,6,28.5,none,,\n")
    assert values(table, "weight")[5:] == [None, 28.5]
    assert noted(table, "fewer cells", "row 7")
    assert noted(table, "more cells", "row 8")


def test_many_long_rows_are_refused():
    with pytest.raises(ReadError, match="row 2 has 4 for 2 columns") as refusal:
        read("a,b\n1,5,2,5\n3,5,4,5\n5,5,6,5\n")
    assert refusal.value.option == "separator"


@pytest.mark.parametrize("label", ["Subtotal", "TOTAL:", "pug Total", "Total for pug", "Итого"])
@pytest.mark.parametrize("body", [BODY, BODY.replace("lab", "7").replace("pug", "5") * 9])
def test_totals_inside_the_table_are_kept_and_pointed_out(label, body):
    label = label.replace("pug", body.split(",")[0])
    table, above = read(f"{NAMES}{body}{label},25,83.2,\n{body}"), body.count("\n")
    assert len(table.frame) == 2 * above + 1
    assert noted(table, f"“{label}” (row {above + 2}) may mark rows of totals")


@pytest.mark.parametrize("rows", ["Total Recall,1,2.5,mild\n", "Total,1,2.5,mild\n" * 9])
def test_a_level_that_only_sounds_like_a_total_gets_no_note(rows):
    assert not noted(read(NAMES + BODY + rows + BODY), "totals")


def test_the_options_overrule_the_guesses():
    text = "Survey\n" + NAMES + BODY + "Total,25,83.2,\n\n"
    assert len(read(text, footer_rows=0).frame) == 6
    assert len(read(text, footer_rows=3).frame) == 3
    assert list(read(text, header_row=3).frame) == ["pug", "3", "8.5", "mild"]
    assert values(read(text, header_row=4, header_rows=0), "Column 2") == [7, 9, 2, 4]
    assert list(read("1,2\n3,4\n5,6\n", header_rows=1).frame) == ["1", "2"]


ANSWERS = "Agree,red\nDisagree,blue\nAgree,blue\nNeutral,red\nDisagree,red\n"
IMPORT_IDS = '"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n'


@pytest.mark.parametrize(
    ("extra", "copies"),
    [
        ("Do you like it?,Which colour is best?\n", 1),
        ("I like it,Favourite colour\n" + IMPORT_IDS, 1),
        ("I like it,Favourite colour\n", 8),
        ("I would come again,Name your favourite colour\n", 1),
    ],
)
def test_question_texts_over_answers_in_words_are_no_cases(extra, copies):
    table = read("Q1,Q2\n" + extra + ANSWERS * copies)
    pd.testing.assert_frame_equal(table.frame, read("Q1,Q2\n" + ANSWERS * copies).frame)
    assert table.options.header_rows == 1 + extra.count("\n")
    assert noted(table, "The header takes")


@pytest.mark.parametrize("first", ["Strongly agree,green", "Don't know,Don't know", "Agree,green?"])
def test_a_first_case_of_rare_answers_is_no_question(first):
    assert len(read(f"Q1,Q2\n{first}\n" + ANSWERS * 8).frame) == 41


@pytest.mark.parametrize(
    "declared",
    ["c\td\n\tclass\n", "continuous\tpoor good\n\tclass\n", "c\td\n\t\n", "float64\tcategory\n"],
)
def test_rows_of_types_and_roles_belong_to_the_header(declared):
    table = read(f"temp\tcrop\n{declared}12.5\tpoor\n19\tgood\n21.5\tgood\n9\tpoor\n")
    assert values(table, "temp") == [12.5, 19, 21.5, 9]
    assert values(table, "crop") == ["poor", "good", "good", "poor"]


def test_letters_that_are_levels_are_not_types():
    assert len(read("x,y\nc,d\nd,c\nc,c\nd,d\nc,d\n").frame) == 5


@pytest.mark.parametrize(
    "text",
    [
        '"x" "y"\n"2" 2.5 "no"\n"5" 3.5 "yes"\n"9" 1.5 "no"\n',
        '"x","y"\n"2",2.5,"no"\n"5",3.5,"yes"\n"9",1.5,"no"\n',
        "x y\n2 2.5 no\n5 3.5 yes\n9 1.5 no\n",
        "x\ty\n2\t2.5\tno\n5\t3.5\tyes\n9\t1.5\tno\n",
    ],
)
def test_row_names_of_a_subset(text):
    table = read(text)
    assert (values(table), values(table, "y")) == ([2.5, 3.5, 1.5], ["no", "yes", "no"])


@pytest.mark.parametrize("options", [{}, {"header_rows": 1}])
def test_cases_that_read_as_the_header_are_kept(options):
    table = read("0,1\n1,1\n0,1\n0,0\n0,1\n1,0\n", **options)
    assert len(table.frame) + table.options.header_rows == 6


def test_a_first_case_of_non_detects_is_data():
    table = read("site,lead,zinc\nA,ND,<LOD\nB,2.5,1.1\nC,3.5,0.7\nD,1.5,2.4\n")
    assert values(table, "site") == ["A", "B", "C", "D"]
    assert len(read("A,ND,<LOD\nB,2.5,1.1\nC,3.5,0.7\nD,1.5,2.4\n").frame) == 4


@pytest.mark.parametrize(
    ("text", "revised"),
    [
        ("Q1,Q2\nDo you like it?,Which colour is best?\n" + ANSWERS, True),
        ("temp\tcrop\nc\td\n\tclass\n12.5\tpoor\n19\tgood\n21.5\tgood\n", True),
        ("A,ND,<LOD\nB,2.5,1.1\nC,3.5,0.7\nD,1.5,2.4\n", True),
        ("Rain Flow Fish\nLow Low Few\nHigh High Many\nHigh Low Few\n", True),
        ("a   x\n 1  2.5\n10  3.5\n", False),
        (NAMES + ",years,kg,\n" + BODY, False),
        (BODY, False),
    ],
)
def test_a_layout_that_version_1_read_otherwise_says_so(text, revised):
    assert bool(read(text).revised([])) == revised


@pytest.mark.parametrize("above", ["", "x,y\n", "x,y\nWhich is best?,Would you come again?\n"])
def test_columns_that_always_agree_lose_no_case(above):
    assert len(read(above + "red,Yes\nblue,No\nred,Yes\n" * 5).frame) == 15


def test_a_header_repeated_after_every_few_cases():
    assert values(read((NAMES + "pug,3,8.5,mild\nlab,7,30.1,none\n") * 6), "age") == [3, 7] * 6
