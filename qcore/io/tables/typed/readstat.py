"""SPSS and Stata files: value labels in the order of their codes, and declared missing values."""

import pickle
import re
import subprocess
import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qcore.errors import ReadError
from qcore.io.source import MOST_PARSED_CELLS, check_extent, check_size, damaged, refusing_damage
from qcore.io.tables.order.scales import is_non_answer
from qcore.io.tables.typed import readstat_child
from qcore.io.tables.typed.fields import Field, spelled
from qcore.io.tables.values.numbers import spell_number
from qcore.limits import MAX_COLUMNS, MAX_FILE_BYTES
from qcore.notes import Notes, counted, listing, quote, quoted

_LONGEST_WAIT = 600
_MOST_UNLABELLED = 11  # between labelled ends, as on a scale from 0 to 10; more are measurements
# A variable's display format, the moment that it counts from, and the milliseconds in its unit.
_CALENDARS = (
    ("[AEJS]?DATE|YMDHMS|QYR|MOYR|WKYR", "1582-10-14", 1_000),
    ("%-?t?d", "1960-01-01", 86_400_000),
    ("%-?t[cC]", "1960-01-01", 1),
)


def readstat_fields(data: bytes, format: str, encoding: str | None, notes: Notes) -> list[Field]:
    """Return the columns of a file whose `format` is "SPSS" or "Stata"."""
    about, columns = _parse(data, format, encoding)
    with refusing_damage(format):
        return [_field(name, columns.pop(name), about, notes) for name in list(columns)]


def _parse(data: bytes, format: str, encoding: str | None) -> tuple[dict[str, Any], dict]:
    import_module("pyreadstat")  # so that a broken installation is not called a damaged file
    limits = map(str, (MAX_COLUMNS, MOST_PARSED_CELLS, MAX_FILE_BYTES))
    command = [sys.executable, "-P", readstat_child.__file__, format, encoding or "", *limits]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_LONGEST_WAIT)
    except subprocess.TimeoutExpired:
        raise damaged(format) from None
    if done.returncode and re.search(rb"encoding|character set|Unicode", done.stderr[-300:]):
        raise ReadError(
            f"The text in the {format} file cannot be read. Set its encoding, or save it again.",
            "encoding",
        )
    if done.returncode:
        raise damaged(format)
    rows, size, about, columns = pickle.loads(done.stdout)
    check_extent(rows, about["number_columns"], MOST_PARSED_CELLS)
    check_size(size, "Unpacked, the file is at least")
    return about, columns


def _field(name: str, stored: list, about: Mapping[str, Any], notes: Notes) -> Field:
    labels = about["variable_value_labels"].get(name, {})
    is_text = about["readstat_variable_types"][name] == "string"
    values = pd.Series(stored, dtype=object)
    present = [value for value in values.dropna().unique() if value != ""]
    ranges = about["missing_ranges"].get(name, ())

    def is_gap(code: float | str) -> bool:
        is_extended = isinstance(code, str) != is_text  # Stata's .a to .z
        return is_extended or any(span["lo"] <= code <= span["hi"] for span in ranges)

    labelled = {code: label for code, label in labels.items() if label and not is_gap(code)}
    gaps = sorted(filter(is_gap, present), key=str)
    present = [value for value in present if not is_gap(value)]
    if gaps:
        lost = values.isin(gaps)
        values = values.mask(lost, None)
        shown = quoted([labels.get(code) or _code(code, is_text) for code in gaps])
        notes.detail(
            name,
            f"The file declares {shown} missing in {quote(name)}: "
            f"{counted(int(lost.sum()), 'cell')}.",
            "The file also declares values missing in {}.",
        )
    stored_as = pa.float32() if about["readstat_variable_types"][name] == "float" else pa.float64()
    array = pa.array(values, pa.string() if is_text else stored_as, from_pandas=True)
    label = about["column_names_to_labels"].get(name) or ""
    if _are_levels(labelled, present):
        codes = sorted({*labelled, *present})
        texts = spelled(pa.array(codes, array.type))
        levels = {t: labelled.get(c, t) for c, t in zip(codes, texts.to_pylist(), strict=True)}
        cells = texts.take(pc.index_in(array, pa.array(codes, array.type))).fill_null("")
        is_nominal = about["variable_measure"].get(name) == "nominal"
        return Field(name, cells, levels, not is_text, is_nominal, label)
    if unused := [code for code in sorted(present) if code in labelled] if labelled else []:
        shown = listing([f"{_code(c, is_text)} is {quote(labelled[c])}" for c in unused])
        notes.detail(
            name,
            f"{quote(name)} was read without its few labels: {shown}. If one marks a gap, declare "
            "that value missing.",
            "A few labels were also left unused in {}.",
        )
    if not is_text:
        array = _as_displayed(array, about["original_variable_types"].get(name) or "")
    return Field(name, spelled(array), is_numeric=not is_text, label=label)


def _code(code: float | str, is_text: bool) -> str:
    return spell_number(code) if not isinstance(code, str) else code if is_text else f".{code}"


def _are_levels(labels: Mapping[Any, str], present: list) -> bool:
    """Tell a labelled scale from measurements with a label or two, such as 99 for "Refused"."""
    steps = [code for code, label in labels.items() if not is_non_answer(label)]
    unlabelled = [value for value in present if value not in labels]
    if not unlabelled:
        return bool(labels and (steps or present))
    if len(unlabelled) <= len(steps) / 2:
        return True
    inside = len(steps) > 1 and min(steps) < min(unlabelled) and max(unlabelled) < max(steps)
    return inside and len(unlabelled) <= _MOST_UNLABELLED


def _as_displayed(numbers: pa.Array, display: str) -> pa.Array:
    """Turn numbers that are shown as dates or times into those."""
    values = numbers.to_numpy(zero_copy_only=False).astype(float)
    if not (np.abs(values[~np.isnan(values)]) < 1e14).all():
        return numbers
    for pattern, start, unit in _CALENDARS:
        if re.match(pattern, display) and not (np.abs(values * unit) > 1e14).any():
            return pa.array(np.datetime64(start, "ms") + np.round(values * unit).astype("m8[ms]"))
    if re.match("[DM]?TIME", display):
        return pa.array(
            [None if np.isnan(value) else _clock(value) for value in values], pa.string()
        )
    return numbers


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' * bool(seconds < 0)}{minutes // 60:02}:{minutes % 60:02}:{second:02}"
