"""A file's own weight, and a file that unpacks past the limits."""

from playwright.sync_api import expect

from tests.io.tables.spreadsheets import ods_repeating
from tests.io.tables.typed_files import sav

TALLY = sav({"a": [0, 0, 1, 1], "b": [0, 1, 0, 1], "cases": [90, 1, 1, 90]}, weight_record=3)
WEIGHT = "Frequency or weight column"


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_the_weight_of_a_file_and_the_choice_of_none_outlast_a_refusal(me):
    main = me.page.get_by_test_id("stMain")
    me.upload(file("tally.sav", TALLY))
    expect(main).to_contain_text("4 rows for 182 cases")
    expect(main).to_contain_text("weighs its rows by “cases”")
    me.choose(WEIGHT, "None: each row is one case")
    expect(main).not_to_contain_text("182 cases")
    me.upload(file("large.ods", ods_repeating(10**6, 999)))
    expect(main).to_contain_text("more cells than the limit")
    me.refresh()
    expect(main).to_contain_text("tally.sav")
    expect(main).not_to_contain_text("182 cases")
