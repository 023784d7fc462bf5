"""The panel that scores a file of new cases."""

import streamlit as st

from qcore.analysis.queries.prediction import predict, read_like, wanted_headers
from qcore.analysis.queries.scorecard import Scorecard, scorecard
from qcore.errors import ReadError
from qcore.io.tables.table import ReadOptions, Table
from qcore.project.datafile import DataFile
from qcore.ui import widgets
from qcore.ui.data import reading
from qcore.ui.session import Session
from qcore.views.export.spreadsheet import frame_csv, predictions_frame
from qcore.views.plots import scores
from qcore.views.tables import summaries

_PREVIEW = 8


def panel(session: Session, target: str) -> None:
    """Predict `target` in each row, and score that if the file holds the true outcome."""
    network, source = session.network, session.scored

    def take(name: str, content: bytes) -> None:
        session.scored, session.scored_reading = DataFile(name, content), ReadOptions()

    if source is None:
        widgets.upload("A file of new cases, with the same columns", take)
        widgets.caption(
            "Each row gets a probability for each level, from whatever the row holds. If the file "
            "has the true outcome too, you see how good those are."
        )
        return
    table = _read(session, source)
    if table is None:
        return

    method, headers = network.project.settings.method, wanted_headers(network)
    with widgets.busy("Scoring the file"):
        result = predict(network, table, target)
        card = scorecard(network, table.frame, result)
    widgets.notice("warning", *result.notes)
    if card:
        _scores(card, method, is_training=bool(session.work and session.work.source == source))
    frame = predictions_frame(table.frame, result)
    widgets.text(f"{len(frame):,} rows scored with {method.upper()}. The first of them:")
    shown = [name for name in frame if name not in table.frame or name in headers]
    if not result.problems.head(_PREVIEW).str.len().any():
        shown.pop()  # the column of problems
    first = frame[shown].head(_PREVIEW).round({name: 3 for name in shown if name not in headers})
    widgets.show(summaries.preview(first, "Predictions"))
    file_name = f"{widgets.stem(source.name)}-predictions.csv"
    widgets.download("Download predictions", lambda: frame_csv(frame), file_name)


def _scores(card: Scorecard, method: str, is_training: bool) -> None:
    flattered = " The tables were learned from these very rows, which flatters them." * is_training
    good = card.log_loss < card.blind_loss and not is_training
    widgets.notice("success" if good else "info", scores.score_sentence(card) + flattered)
    if card.notes:
        widgets.caption(" ".join(card.notes))
    left, right = st.columns(2, gap="large")
    with left:
        widgets.heading("Confusion table")
        widgets.show(scores.confusion(card, method))
    with right:
        widgets.heading("Calibration")
        widgets.chart(scores.calibration(card, method), "calibration")
        widgets.caption(scores.calibration_caption(card))


def _read(session: Session, source: DataFile) -> Table | None:
    """Read the file of cases, and show the controls that change how, or put it away."""
    network, given, content = session.network, session.scored_reading, source.content or b""
    notations = tuple(repr(network.variable(name).scale.notation) for name in network.nodes)
    key = ("cases", source.digest, network.key, wanted_headers(network), notations, repr(given))

    def close() -> None:
        session.scored = None

    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.heading(source.name)
        controls = st.container(width="content")
        st.button("Choose another file", on_click=close)
    try:
        with widgets.busy("Reading the file"):
            table = network.memo.remember(key, lambda: read_like(network, content, given))
    except ReadError as error:
        widgets.notice("error", f"“{source.name}” could not be read. {error}")
        if error.option or given != ReadOptions():
            reading.retry(session.reread_scored, given, content, "cases")
        return None
    with controls, st.popover("How it is read"):
        reading.controls(session.reread_scored, given, table, "cases")
    return table
