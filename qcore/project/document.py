"""The project file: one JSON document. docs/project-file.md describes the format."""

import base64
import binascii
import json
from dataclasses import asdict
from typing import Any

from qcore.discretise.rules import Cuts, Levels, Mdl, Quantiles, Rule
from qcore.errors import QcoreError
from qcore.io.tables.table import ReadOptions
from qcore.limits import MAX_FILE_BYTES
from qcore.project.datafile import DataFile
from qcore.project.priors import ElicitedPrior
from qcore.project.project import Arrow, Project, Settings
from qcore.project.schema import misfit

FORMAT = "qcore-project"
VERSION = 2

_AS_THEY_ARE = ("weight", "weight_kind", "use", "declared", "columns", "titles", "tuned", "remarks")


def dump(source: DataFile, project: Project, *, with_data: bool) -> str:
    """The project as a document, with or without the data file in it."""
    data: dict[str, object] = {"name": source.name}
    if source.is_blank:
        data["blank"] = True
    if with_data and source.content is not None:
        data["sha256"] = source.digest
        try:
            data["text"] = source.content.decode("utf-8")
        except UnicodeDecodeError:
            data["base64"] = base64.b64encode(source.content).decode()
    document = {
        "format": FORMAT,
        "version": VERSION,
        "reading": asdict(project.reading),
        **{entry: getattr(project, entry) for entry in _AS_THEY_ARE},
        "levels": {name: _dump_rule(rule) for name, rule in project.rules.items()},
        "arrows": [asdict(arrow) for arrow in project.arrows],
        "positions": {name: {"x": x, "y": y} for name, (x, y) in project.positions.items()},
        "settings": asdict(project.settings),
        "judgements": list(map(_dump_prior, project.judgements)),
        "tables": list(map(_dump_prior, project.tables)),
        "data": data,
    }
    return json.dumps(document, ensure_ascii=False, indent=2) + "\n"


def can_embed(source: DataFile) -> bool:
    """Whether a document with these data in it is sure to stay within the limit on a file."""
    return 2 * len(source.content or b"") < MAX_FILE_BYTES


def load(text: str | bytes) -> tuple[DataFile, Project]:
    """The data file and the project in a document, or a refusal that says what is wrong."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise _damaged(f"its JSON breaks off or goes wrong at line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise _damaged("it cannot be read as JSON text") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise QcoreError(
            "This JSON file is not a qcore project. Save data as CSV or as a workbook."
        )
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise QcoreError(
            f"This project has format version {version}, and this qcore reads up to {VERSION}. "
            "Upgrade qcore to open it."
        )
    if version not in (1, VERSION):
        raise _damaged("it has no valid format version")
    if (path := misfit(document)) is not None:
        raise _damaged(f"the entry “{path}” is missing, unknown or of the wrong kind")
    try:
        return _load_source(document["data"]), _load_project(document)
    except QcoreError as error:
        raise QcoreError(f"The project file cannot be used. {error}") from error


def is_document(name: str, content: bytes) -> bool:
    """Whether a file is meant as a project rather than as data."""
    return name.lower().endswith(".json") or f'"format": "{FORMAT}"'.encode() in content[:100]


def _dump_rule(rule: Rule) -> dict[str, Any]:
    if isinstance(rule, Levels):
        levels = [{"label": label, "values": values} for label, values in rule.groups]
        return {"rule": "levels", "ordered": rule.ordered, "levels": levels}
    return {"rule": type(rule).__name__.lower(), **asdict(rule)}


def _load_rule(entry: dict[str, Any]) -> Rule:
    match entry["rule"]:
        case "quantiles":
            return Quantiles(entry["bins"], entry.get("labels"))
        case "mdl":
            return Mdl(entry["against"], entry["min_cuts"], entry["max_bins"], entry.get("labels"))
        case "cuts":
            return Cuts(entry["points"], entry.get("labels"), entry.get("right", True))
    groups = {level["label"]: level["values"] for level in entry["levels"]}
    if len(groups) < len(entry["levels"]):
        raise QcoreError("Two levels of one column have the same label.")
    return Levels(groups, entry["ordered"])


def _dump_prior(elicited: ElicitedPrior) -> dict[str, Any]:
    variables = [{"name": name, "levels": levels} for name, levels in elicited.levels]
    rest = ("row", "probabilities", "worth", "reason")
    return {"variables": variables, **{entry: getattr(elicited, entry) for entry in rest}}


def _load_prior(entry: dict[str, Any]) -> ElicitedPrior:
    levels = tuple((v["name"], tuple(v["levels"])) for v in entry["variables"])
    return ElicitedPrior(
        levels, **{key: _tupled(v) for key, v in entry.items() if key != "variables"}
    )


def _load_project(document: dict[str, Any]) -> Project:
    """What version 1 lacks takes the default, which is how version 1 behaved."""
    return Project(
        reading=ReadOptions(**_tupled(document["reading"])),
        **{entry: _tupled(document[entry]) for entry in _AS_THEY_ARE if entry in document},
        rules={name: _load_rule(entry) for name, entry in document["levels"].items()},
        arrows=tuple(Arrow(**entry) for entry in document["arrows"]),
        positions={name: (at["x"], at["y"]) for name, at in document["positions"].items()},
        settings=Settings(**_tupled(document["settings"])),
        judgements=tuple(map(_load_prior, document.get("judgements", ()))),
        tables=tuple(map(_load_prior, document.get("tables", ()))),
        migrated=document["version"] < VERSION,
    )


def _load_source(data: dict[str, str]) -> DataFile:
    if "sha256" not in data:
        return DataFile(data["name"], is_blank="blank" in data)
    try:
        content = data["text"].encode() if "text" in data else base64.b64decode(data["base64"])
    except (binascii.Error, ValueError):
        content = b""
    source = DataFile(data["name"], content)
    if len(content) > MAX_FILE_BYTES or source.digest != data["sha256"]:
        raise QcoreError("The data in it are damaged: they do not match their checksum.")
    return source


def _tupled(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tupled(item) for key, item in value.items()}
    return tuple(value) if isinstance(value, list) else value


def _damaged(cause: str) -> QcoreError:
    return QcoreError(f"The project file is damaged: {cause}. Open an earlier copy, or save again.")
