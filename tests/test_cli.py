import csv
import io
from pathlib import Path

import numpy as np
import pytest

import qcore
from qcore.cli import main
from tests.networks import example

HOUSES = Path(qcore.__file__).parent / "data" / "bundled" / "windsor.csv"
SAVED = Path(__file__).parent / "model" / "version-1.qcore.json"


@pytest.fixture
def fit(capsys):
    def run(file, options=""):
        status = main(["fit", str(file), *options.split()])
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out))), err

    return run


def test_the_table_goes_to_stdout_and_notes_to_stderr(fit):
    status, rows, notes = fit(HOUSES, "--child price --plus lotsize --plus bedrooms --method cml")
    assert status == 0
    assert rows[0][:4] == ["lotsize", "bedrooms", "n", "≤ 49125"]
    assert [row[1:3] for row in rows[1:3]] == [["≤ 2.5", "95"], ["> 2.5", "190"]]
    table = np.array([row[3:] for row in rows[1:]], float)
    np.testing.assert_array_equal(table, example("windsor").table("price", "cml"))
    assert "MDL against price" in notes


def test_parents_keep_the_order_of_their_flags(fit):
    _, rows, _ = fit(HOUSES, "--child price --free aircon --plus lotsize --minus garage --bins 2")
    assert rows[0] == ["aircon", "lotsize", "garage", "n", "≤ 62000", "> 62000"]


def test_reading_options_weights_and_orders(fit, tmp_path):
    file = tmp_path / "pets.txt"
    file.write_bytes(
        "title\npet|ill|k\nchèvre|no|1,5\ndog|yes|2\nowl|no|1\nx|no|7\n".encode("cp850")
    )
    reading = "--encoding cp850 --separator | --decimal , --header-row 2 --column-missing pet=x"
    model = "--child ill --plus pet --order pet=owl,chèvre,dog --weight k --prior 0"
    assert fit(file, f"{reading} {model}")[1][1:] == [
        ["owl", "1", "1", "0"],
        ["chèvre", "1.5", "1", "0"],
        ["dog", "2", "0", "1"],
    ]


def test_a_project_gives_its_tables_and_its_network(fit):
    _, rows, _ = fit(SAVED, "--child 体重")
    assert float(rows[1][3]) == 3.5 / 4
    assert fit(SAVED, "--format bif")[1][0] == ["network qcore {"]


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        (HOUSES, "--child prize", "Did you mean “price”"),
        (HOUSES, "", "--child"),
        (HOUSES, "--child price --method best", "invalid choice"),
        (HOUSES, "--child price --plus price", "itself"),
        (HOUSES, "--child price --bins 99", "from 1 to 50"),
        (HOUSES, "--child price --prior -1", "prior"),
        ("absent.csv", "--child a", "no file"),
        (SAVED, "", "Choose a table"),
        (SAVED, "--plus age", "its own arrows"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(fit, file, options, cause):
    status, rows, message = fit(file, options)
    assert (status, rows, message.count("\n")) == (2, [], 1)
    assert cause in message


@pytest.mark.parametrize(
    ("file", "options", "first", "total"),
    [
        ("car.csv", "--child class --minus buying --plus persons", ["low", "2"], 1728),
        ("housing.csv", "--child Sat --plus Infl --free Type --weight Freq", ["Low"], 1681),
        ("comma_survey.csv", "--child care_comma --plus age", ["18-29"], 1037),
        ("winequality-red.original.csv", "--child quality --plus alcohol", ["≤ 9.85"], 1599),
    ],
)
def test_real_files(fit, data_dir, file, options, first, total):
    status, rows, _ = fit(data_dir / "real" / file, options)
    assert status == 0
    assert rows[1][: len(first)] == first
    assert sum(float(row[rows[0].index("n")]) for row in rows[1:]) == total
