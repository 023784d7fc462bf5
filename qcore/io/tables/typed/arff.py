"""Weka's ARFF files. A nominal attribute keeps the order in which its values are declared."""

from qcore.io.guard import guarded
from qcore.io.tables.packed import unpacked
from qcore.io.tables.typed.arff_parser import parse_arff
from qcore.io.tables.typed.fields import Field
from qcore.notes import Notes, quote

_WEIGHT = "Row weight"


def arff_fields(text: bytes, notes: Notes) -> tuple[list[Field], int | None]:
    """Return the columns, and which of them was added for the rows' weights, if any."""
    attributes, weights = guarded(parse_arff, text)
    fields = [
        Field(column.name, unpacked(column.cells), column.levels, column.kind == "numeric")
        for column in attributes
    ]
    for column in attributes:
        if column.pattern:
            notes.revise(column.name, f"{quote(column.name)} is now read by its date pattern.", 3)
    if weights is None:
        return fields, None
    return [*fields, Field(_WEIGHT, unpacked(weights), is_numeric=True)], len(fields)
