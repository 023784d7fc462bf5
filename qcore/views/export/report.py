"""A report in one HTML file, with no script and nothing to fetch."""

from collections.abc import Iterator
from importlib.resources import files
from xml.etree.ElementTree import Element

from qcore.analysis.monotonicity import breaks, effects
from qcore.analysis.validation.holdout import log_loss
from qcore.discretise.labels import count_text
from qcore.errors import QcoreError
from qcore.estimators import METHODS
from qcore.io.tables.table import ReadOptions
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.network.weights import noun
from qcore.progress import steps
from qcore.views.graph.picture import picture
from qcore.views.hasse.picture import still as hasse_picture
from qcore.views.markup import bullets, grid, html, stylesheet, tag
from qcore.views.panel import record
from qcore.views.tables import cpt, losses, summaries
from qcore.views.tables.picture import still as table_picture
from qcore.views.text import judgements, sources
from qcore.views.text.effects import contradiction, summary
from qcore.views.text.sentences import arrow_sentence, directions, reading_phrase
from qcore.views.text.verdicts import flattery, verdict_badge, verdict_of

_MAX_ROWS = 500


def report(network: Network, name: str) -> str:
    """The page, with `name` in its title."""
    key = ("report", network.key, repr(network.project), name)
    return network.memo.remember(key, lambda: _write(network, name))


def _write(network: Network, name: str) -> str:
    sections = (_data, _signs, record.report_section, _tables, _losses, _settings)
    title = f"qcore report: {name}" if name else "qcore report"
    body = tag("body", tag("h1", title), *(part for s in steps(sections) for part in s(network)))
    css = stylesheet() + (files(__package__) / "report.css").read_text("utf-8")
    head = tag("head", tag("meta", charset="utf-8"), tag("title", title), tag("style", css))
    return "<!doctype html>\n" + html(tag("html", head, body, lang="en"))


def _data(network: Network) -> Iterator[Element]:
    rows, columns = network.data.frame.shape
    yield tag("h2", "Data")
    if network.has_data:
        was_read = network.data.options != ReadOptions()
        reading = reading_phrase(network.data) if was_read else ""
        yield tag("p", f"{rows:,} rows and {columns:,} columns. {reading}")
    else:
        yield tag("p", "There are none, so the tables rest on what was known beforehand.")
    yield bullets(network.notes)
    if network.has_data:
        yield summaries.columns(network, network.nodes)
    yield tag("h2", "Levels")
    yield summaries.levels(network, network.nodes)


def _signs(network: Network) -> Iterator[Element]:
    yield tag("h2", "Network and signs")
    if network.nodes:
        yield picture(network)
    for arrow in steps(network.arrows):
        heading, lines = tag("h4", arrow_sentence(arrow, network), " "), []
        if arrow.reason:
            lines.append(f"Reason: {arrow.reason}")
        if network.has_data:
            verdict = verdict_of(network, arrow)
            heading.append(verdict_badge(verdict))
            lines += filter(None, (verdict.meaning, flattery(network, arrow)))
        yield heading
        yield bullets([directions(network, *arrow.ends), *lines])


def _tables(network: Network) -> Iterator[Element]:
    yield tag("h2", "Tables and Hasse diagrams")
    for family in steps(network.families()):
        yield tag("h3", network.title(family.child.name))
        yield from _table(network, family)
    if network.dormant:
        yield tag("h3", "Not in effect")
        yield from (tag("p", *judgements.dormant(network, *pair)) for pair in network.dormant)


def _table(network: Network, family: Family) -> Iterator[Element]:
    project, child = network.project, family.child.name
    method, prior, size = project.settings.method, project.settings.prior, family.row_counts.size
    methods = METHODS if effects.compares(family) else (method,)
    verdicts = breaks.sign_verdicts(network, child)
    if wrong := contradiction(network, family, verdicts):
        yield tag("p", tag("b", wrong))
    found = summary(family, method, prior, verdicts)
    yield tag("p", f"{sources.basis(family, methods, prior)} {found}")
    if not cpt.is_small(family):
        yield table_picture(network, child)
    if (listing := judgements.listing(family)) is not None:
        yield listing
        yield bullets(judgements.doubts(family))
    fullest = sorted((-family.row_counts).argsort(kind="stable")[:_MAX_ROWS])
    if size > _MAX_ROWS:
        yield tag("p", f"These are the {_MAX_ROWS} of its {size:,} rows that have most data.")
    yield cpt.side_by_side(family, methods, prior, fullest, titles=project.titles)
    yield tag("p", tag("small", cpt.marks(family, methods)))
    if set(family.signs) - {"?"}:
        for shown in (m for m in dict.fromkeys(("stand", method)) if m in methods):
            yield tag("h4", f"Hasse diagram under {shown.upper()}")
            yield hasse_picture(network, child, shown)


def _losses(network: Network) -> Iterator[Element]:
    if not network.has_data:
        return
    yield tag("h2", "Held-out log-loss")
    yield tag("p", "Mean ± standard deviation on rows left out of training. Lower is better.")
    children = [child for child in network.children if child in network.headers]
    # EM fits the tables together, so each child's run would repeat the work of the others.
    for child in steps([None] if network.uses_em and len(children) > 1 else children):
        yield tag("h3", child or "The whole network")
        try:
            result = log_loss(network, child)
        except QcoreError as error:
            yield tag("p", f"Not measured. {error}")
            continue
        yield losses.losses(result)
        basis = f"{result.replications} splits of {count_text(result.rows)} rows."
        yield tag("p", f"{result.reading()} {basis}")
        yield tag("p", tag("b", losses.answers(result)))
        if (compared := losses.sources(result)) is not None:
            yield compared
        yield losses.gains(result)
        scored = network.families() if child is None else [network.family(child)]
        yield tag("p", tag("small", losses.gains_caption(network, scored)))


def _settings(network: Network) -> Iterator[Element]:
    project, settings = network.project, network.project.settings
    rows = [
        ["estimator in use", settings.method.upper()],
        ["prior", f"{settings.prior:g} a cell (SHRINK sets its own)"],
    ]
    if project.tables:
        rows.append(
            [
                "an imported row is worth",
                f"{count_text(settings.worth)} cases"
                if settings.worth
                else "what its file says, or 10 cases",
            ]
        )
    if network.has_data:
        cuts = "on each training sample" if settings.relearn else "once, on all rows"
        weight = "none" if network.weights is None else str(network.weight)
        rows += [
            [f"{noun(project.weight_kind)} column", weight],
            ["rows with gaps", "used, by EM" if settings.gaps == "em" else "left out"],
            ["seed", str(settings.seed)],
            ["parents' cuts in the log-loss", f"learned {cuts}"],
        ]
    yield tag("h2", "Settings")
    yield grid(["setting", "value"], rows, name="Settings", text_columns=2)
