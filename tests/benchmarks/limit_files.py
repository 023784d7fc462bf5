"""The files of the benchmark `limits`. Each function's name starts with its format."""

import gzip
import io
import itertools
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa

from qcore.io.networks.contents import MAX_BYTES, MAX_NODES, MAX_TOTAL_CELLS
from qcore.limits import (
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    MAX_SHEET_CELLS,
    MAX_TABLE_CELLS,
    MAX_TEXT_CELLS,
)
from qcore.network.loading.imported import open_file
from qcore.project.document import dump
from tests.io.tables import spreadsheets
from tests.io.tables.spreadsheets import ods_of, ods_repeating, zipped
from tests.io.tables.typed_files import parquet, sav

OVERSIZE, AT_THE_LIMITS, ORDINARY = [], [], []
_LONG = "x" * 10**5
_ROOM = MAX_FILE_BYTES - 2**20


def among(cases):
    def add(make):
        cases.append(make)
        return make

    return add


def _stata(frame, **options):
    file = io.BytesIO()
    frame.to_stata(file, version=118, write_index=False, **options)
    return file.getvalue()


def _arff(kinds, rows):
    head = "".join(f"@attribute a{at} {kind}\n" for at, kind in enumerate(kinds))
    return f"@relation r\n{head}@data\n{rows}".encode()


def _ods_row(rows, columns, stored):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" {stored}/></table:table-row>'
    )


def _ods_sheets(*sheets):
    tables = (f'<table:table table:name="s{at}">{s}</table:table>' for at, s in enumerate(sheets))
    return ods_of("".join(tables))


def _xlsx_of(rows, text=_LONG[:30_000]):
    """A workbook whose sheet has this markup, and whose one shared string is `text`."""
    with zipfile.ZipFile(io.BytesIO(spreadsheets.xlsx(a=[[1]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    shared = f"<sst><si><t>{text}</t></si></sst>"
    return zipped(members | {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": shared})


def _dne(*nodes):
    return ("// ~->[DNET-1]->~\nbnet n {\n" + "\n".join(nodes) + "\n};\n").encode()


def _node(name, parents=()):
    rows = "(0.25, 0.75)," * 2 ** len(parents)
    return (
        f"node {name} {{ kind = NATURE; discrete = TRUE; states = (a, b); "
        f"parents = ({', '.join(parents)}); probs = ({rows[:-1]}); }};"
    )


def _chance_nodes(cells):
    roots = [f"R{at}" for at in range(8)]
    children = (_node(f"N{at}", roots) for at in range(cells // 2**9 - 1))
    return gzip.compress(_dne(*map(_node, roots), *children))


def _csv(lines, columns):
    """As many of these lines as the limits allow."""
    text = io.BytesIO()
    text.write(",".join(f"c{at}" for at in range(columns)).encode() + b"\n")
    for line in itertools.islice(lines, min(MAX_ROWS, MAX_TEXT_CELLS // columns) - 1):
        if text.write(line) + text.tell() > _ROOM:
            break
    return text.getvalue()


def _numbers(columns, cells=MAX_TABLE_CELLS):
    values = np.random.default_rng(0).normal(size=(min(cells // columns, MAX_ROWS), columns))
    return pd.DataFrame(values).add_prefix("x")


_ONE = 'office:value-type="float" office:value="1"'


@among(OVERSIZE)
def ods_of_30_million_numbers():
    return _ods_sheets(_ods_row(10**6, 30, _ONE))


@among(OVERSIZE)
def ods_just_past_the_limit():
    return _ods_sheets(_ods_row(MAX_SHEET_CELLS // 20 + 1, 20, _ONE))


@among(OVERSIZE)
def ods_of_texts_with_no_type():
    return _ods_sheets(_ods_row(3, 2, _ONE) + _ods_row(10**6, 90, 'office:string-value="a"'))


@among(OVERSIZE)
def ods_of_booleans_with_no_type():
    return _ods_sheets(_ods_row(3, 2, _ONE) + _ods_row(10**6, 90, 'office:boolean-value="true"'))


@among(OVERSIZE)
def ods_of_many_sheets():
    return _ods_sheets(*[_ods_row(10**5, 30, _ONE)] * 500)


@among(OVERSIZE)
def ods_of_too_much_text():
    return ods_repeating(MAX_SHEET_CELLS // 20, 20, "x" * (MAX_FILE_BYTES // MAX_SHEET_CELLS + 1))


@among(OVERSIZE)
def xls_of_one_long_text():
    return spreadsheets.xls(a=[[_LONG[:32_000]] * 4] * 30_000)


@among(OVERSIZE)
def xlsx_of_one_long_text():
    return _xlsx_of(("<row>" + '<c t="s"><v>0</v></c>' * 4 + "</row>") * 100_000)


@among(OVERSIZE)
def xlsx_of_too_many_numbers():
    return _xlsx_of(("<row>" + "<c><v>1</v></c>" * 100 + "</row>") * (_ROOM // 1_511))


@among(OVERSIZE)
def arff_of_a_long_default():
    return _arff([f"{{{_LONG},b}}", "numeric"], "{1 1}\n" * 100_000)


@among(OVERSIZE)
def arff_of_too_much_text():
    first = "x" * (MAX_FILE_BYTES // MAX_TABLE_CELLS + 1)
    return _arff([f"{{{first},b}}"] * 10, "{}\n" * (MAX_TABLE_CELLS // 10))


@among(OVERSIZE)
def parquet_of_long_views():
    return parquet({"s": pa.chunked_array([pa.array([_LONG] * 100, pa.string_view())] * 400)})


@among(OVERSIZE)
def parquet_of_one_long_column():
    counts = {"x": np.arange(MAX_TABLE_CELLS).astype("M8[ms]")}
    return parquet(counts, use_dictionary=False, column_encoding="DELTA_BINARY_PACKED")


@among(OVERSIZE)
def stata_of_one_long_text():
    return _stata(pd.DataFrame({"s": [_LONG] * 3_000}), convert_strl=["s"])


@among(OVERSIZE)
def spss_of_long_texts():
    return sav({"s": ["x" * 200] * 1_200_000}, compress=True)


@among(OVERSIZE)
def csv_of_line_ends():
    return b"a,b\n1,2\n" + b"\n" * _ROOM + b"3,4\n"


@among(OVERSIZE)
def csv_of_one_line():
    return b"ab," * (_ROOM // 3)


@among(OVERSIZE)
def network_of_an_inherited_title():
    base = _node("C").replace("kind", f'title = "{("x" * 999 + " ") * 1_000}"; kind')
    return _dne(f"define {base}", *(f"node N{at} (C) {{}};" for at in range(MAX_NODES - 1)))


@among(OVERSIZE)
def network_of_semicolons_gzipped():
    return gzip.compress(network_of_semicolons())


@among(OVERSIZE)
def network_of_semicolons():
    return b"bnet n {" + b";" * (MAX_BYTES - 2**20)


@among(OVERSIZE)
def network_of_too_many_cells():
    return _chance_nodes(MAX_TOTAL_CELLS + 2**10)


@among(OVERSIZE)
def network_of_empty_elements():
    return gzip.compress(b"<smile>" + b"<a/>" * (MAX_BYTES // 4 - 9) + b"</smile>")


@among(OVERSIZE)
def project_of_empty_lists():
    return b'{"format": "qcore-project", "remarks": [' + b"[]," * (_ROOM // 3) + b"[]]}"


@among(OVERSIZE)
def project_of_empty_remarks():
    document = json.loads(dump(*open_file("a.dne", _dne(_node("A"))), with_data=True))
    return json.dumps(document | {"remarks": [""] * (_ROOM // 4)}).encode()


@among(AT_THE_LIMITS)
def csv_of_digits():
    return _csv(itertools.cycle([b"1,2," * 9 + b"3,4\n", b"4,," * 9 + b"0,7\n"]), 20)


@among(AT_THE_LIMITS)
def csv_of_short_rows():
    return _csv(itertools.cycle([b"1,2," * 4 + b"3,4\n", b"1,2," * 4 + b"5\n", b"10,20\n"]), 10)


@among(AT_THE_LIMITS)
def csv_of_distinct_words():
    return _csv((b"i%x,%xz,q%x,%xy,r%x,%xs\n" % ((at,) * 6) for at in itertools.count()), 6)


@among(AT_THE_LIMITS)
def csv_of_distinct_amounts():
    return _csv((b"%d kg\n" % at for at in itertools.count()), 1)


@among(AT_THE_LIMITS)
def csv_of_distinct_dates():
    parts = itertools.product(range(1900, 2100), range(1, 13), range(1, 29), range(24), range(60))
    return _csv((b"%d/%d/%d %d:%02d\n" % (d, m, y, h, s) for y, m, d, h, s in parts), 1)


@among(AT_THE_LIMITS)
def csv_of_quoted_words_in_a_code_page():
    return _csv(itertools.cycle(['"summer", "a, b", "5 €", "Noël"\n'.encode("cp1252")]), 4)


@among(AT_THE_LIMITS)
def csv_with_spaces():
    lines = b"1,,2," * 9 + b"3,4\n", b"2,1," * 9 + b"0,,7\n"
    return _csv(itertools.cycle(lines), 20).replace(b",", b" ")


@among(AT_THE_LIMITS)
def xlsx_of_numbers():
    rows = ("<row>" + f"<c><v>{at % 89}</v></c>" * 20 + "</row>" for at in itertools.count())
    return _xlsx_of("".join(itertools.islice(rows, MAX_SHEET_CELLS // 20)))


@among(AT_THE_LIMITS)
def xlsx_of_words():
    row = "<row>" + '<c t="s"><v>0</v></c>' * 20 + "</row>"
    rows = min(MAX_SHEET_CELLS // 20, _ROOM // len(row))
    return _xlsx_of(row * rows, "x" * (MAX_FILE_BYTES // MAX_SHEET_CELLS - 1))


@among(AT_THE_LIMITS)
def ods_of_words():
    text = "x" * (MAX_FILE_BYTES // MAX_SHEET_CELLS - 1)
    stored = (f'office:value-type="string" office:string-value="{t}"' for t in ("name", text))
    return _ods_sheets("".join(map(_ods_row, (1, MAX_SHEET_CELLS // 20 - 1), (20, 20), stored)))


@among(AT_THE_LIMITS)
def spss_of_numbers():
    return sav(_numbers(MAX_COLUMNS))


@among(AT_THE_LIMITS)
def stata_of_long_columns():
    return _stata(_numbers(MAX_TABLE_CELLS // MAX_ROWS))


@among(AT_THE_LIMITS)
def arff_of_zeros():
    return _arff(["numeric"] * MAX_COLUMNS, "{1 1}\n" * (MAX_TABLE_CELLS // MAX_COLUMNS))


@among(AT_THE_LIMITS)
def parquet_of_distinct_times():
    times = np.arange(MAX_ROWS).astype("M8[ms]")
    columns = {f"x{at}": times + at for at in range(MAX_TABLE_CELLS // MAX_ROWS)}
    return parquet(columns, use_dictionary=False, column_encoding="DELTA_BINARY_PACKED")


@among(AT_THE_LIMITS)
def network_of_the_most_cells():
    return _chance_nodes(MAX_TOTAL_CELLS)


@among(AT_THE_LIMITS)
def project_of_the_most_cells():
    return dump(*open_file("a.dne", network_of_the_most_cells()), with_data=True).encode()


def _ordinary():
    return _numbers(10, 50_000).round(3)


def _sheet():
    return [list(_ordinary()), *_ordinary().to_numpy().tolist()]


@among(ORDINARY)
def csv():
    return _ordinary().to_csv(index=False).encode()


@among(ORDINARY)
def xlsx():
    return spreadsheets.xlsx(a=_sheet())


@among(ORDINARY)
def xls():
    return spreadsheets.xls(a=_sheet())


@among(ORDINARY)
def ods():
    return spreadsheets.ods(a=_sheet())


@among(ORDINARY)
def spss():
    return sav(_ordinary())


@among(ORDINARY)
def stata():
    return _stata(_ordinary())


@among(ORDINARY)
def arff():
    return _arff(["numeric"] * 10, _ordinary().to_csv(index=False, header=False))


@among(ORDINARY)
def parquet_file():
    return parquet(_ordinary())


@among(ORDINARY)
def network_of_50_nodes():
    return _dne(_node("N0"), *(_node(f"N{at + 1}", [f"N{at}"]) for at in range(49)))
