"""Write the same sheets as an .xlsx, an .xls or an .ods file.

`merged` has ranges of the first sheet as (top, bottom, left, right): from 0, and both ends in.
"""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def xlsx(edit=None, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for top, bottom, left, right in merged:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    if edit:
        edit(book)
    return _saved(book)


def xls(merged=(), **sheets):
    shown = {date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm", time: "hh:mm", timedelta: "[h]:mm"}
    styles = {kind: xlwt.easyxf(num_format_str=pattern) for kind, pattern in shown.items()}
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for top, row in enumerate(rows):
            for left, cell in enumerate(row):
                style = styles.get(type(cell), xlwt.Style.default_style)
                value = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
                if cell is not None:
                    sheet.write(top, left, value, style)
    for block in merged:
        book.get_sheet(0).merge(*block)
    return _saved(book)


def ods(merged=(), **sheets):
    tables = ""
    for name, rows in sheets.items():
        tables += f'<table:table table:name="{name}">'
        for top, row in enumerate(rows):
            cells = (_ods_cell(cell, top, left, merged) for left, cell in enumerate(row))
            tables += (
                f"<table:table-row>{''.join(cells) or '<table:table-cell/>'}</table:table-row>"
            )
        tables += "</table:table>"
        merged = ()
    return ods_of(tables)


def ods_of(tables):
    space = 'xmlns:{0}="urn:oasis:names:tc:opendocument:xmlns:{0}:1.0"'.format
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {space('manifest')}/>",
            "content.xml": f"<office:document-content {space('office')} {space('table')} "
            f"{space('text')}><office:body><office:spreadsheet>{tables}</office:spreadsheet>"
            "</office:body></office:document-content>",
        }
    )


def ods_repeating(rows, columns, text="a"):
    """A few hundred bytes that fill so many rows and columns with one text."""
    return ods_of(
        f'<table:table table:name="a"><table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"
    )


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def _ods_cell(cell, row, column, merged):
    spans = ""
    for top, bottom, left, right in merged:
        if (row, column) == (top, left):
            spans = f'table:number-rows-spanned="{bottom - top + 1}" '
            spans += f'table:number-columns-spanned="{right - left + 1}"'
        elif top <= row <= bottom and left <= column <= right:
            return "<table:covered-table-cell/>"
    if cell is None:
        return f"<table:table-cell {spans}/>"
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute)
    if isinstance(cell, timedelta):
        hours, minutes = divmod(cell // timedelta(minutes=1), 60)
        stored = f'"time" office:time-value="PT{hours:02}H{minutes:02}M00S"'
    elif isinstance(cell, date):
        stored = f'"date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, bool):
        stored = f'"boolean" office:boolean-value="{str(cell).lower()}"'
    else:
        stored = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    text = f"<text:p>{escape(str(cell))}</text:p>"
    return f"<table:table-cell {spans} office:value-type={stored}>{text}</table:table-cell>"


def _saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
