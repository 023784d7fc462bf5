"""Taking the other readings that the reader offers."""

from playwright.sync_api import expect

ROWS = [
    f"{'<LOD' if row % 3 else 0.5 + row / 7:.5},{'Varies' if row % 7 == 0 else 1 + row % 4},"
    f"{'Referred' if row % 5 == 0 else ''}"
    for row in range(60)
]
LAB = {
    "name": "lab.csv",
    "mimeType": "text/csv",
    "buffer": "\n".join(["lead,meals,follow_up", *ROWS]).encode(),
}


def test_a_tick_box_a_non_detect_and_a_word_with_no_place(me):
    main = me.page.get_by_test_id("stMain")
    me.upload(LAB)
    me.page.get_by_role("button", name="Read as a tick box").click()
    expect(main).to_contain_text("Read as tick boxes")
    me.go("Discretise")
    expect(main).to_contain_text("too little to detect")
    me.click("as missing")
    expect(main).not_to_contain_text("too little to detect")
    me.choose("Column", "meals")
    me.click("is lowest")
    levels = main.get_by_role("table").first.locator("tbody tr")
    expect(levels.first).to_contain_text("Varies")
    expect(main).not_to_contain_text("no place for")


def test_one_click_puts_every_scale_in_order(me):
    rows = ["Low,1 - Never", "Medium,2 - Often", "High,3 - Always", "Refusal,9 - Away"] * 5
    main = me.page.get_by_test_id("stMain")
    me.upload(LAB | {"buffer": "\n".join(["trust,visits", *rows]).encode()})
    expect(main).to_contain_text("there is no order in “trust” and “visits”")
    me.click("Count answers off the scale as missing")
    expect(main.get_by_text("words, ordered")).to_have_count(2)
    expect(main).not_to_contain_text("no order")
