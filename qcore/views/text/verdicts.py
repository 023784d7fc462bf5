"""What the data say about an arrow, in words and tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from qcore.analysis.sign_tests import verdicts
from qcore.analysis.sign_tests.signs import leaning
from qcore.analysis.sign_tests.verdicts import Reversal
from qcore.discretise.labels import count_text
from qcore.network.network import Network
from qcore.notes import quoted
from qcore.project.project import SIGN_MARKS, Arrow
from qcore.views.markup import grid, tag

VERDICT_MARKS = {"supported": "✓", "contradicted": "✗", "mixed": "≈", "cannot tell": "…"}
_LABELS = {"cannot tell": "the data cannot tell", "from data": "taken from the data"}
_MEANINGS = {
    "supported": "The data move the way the sign says, by more than chance would.",
    "contradicted": "The data move against the sign, by more than chance would. Check the sign, "
    "and the order of the levels.",
    "mixed": "The child rises in some places and falls in others, both by more than chance would. "
    "No single sign fits; consider ?.",
    "cannot tell": "The data are too few or too even to speak for or against the sign, so the "
    "tables rest on your knowledge.",
    "from data": "These data suggested the arrow, so they cannot also confirm it. That takes new "
    "data, or your own knowledge.",
}


@dataclass(frozen=True)
class Verdict:
    """`kind` is a `SignCheck` verdict, "from data", or "free" where there is nothing to check."""

    kind: str
    label: str
    meaning: str


def verdict_of(network: Network, arrow: Arrow) -> Verdict:
    """Check an arrow's sign. For ?, say which way the data lean."""
    if network.unordered(*arrow.ends):
        return Verdict("free", "no order", "A sign needs ordered levels at both ends.")
    if not network.family(arrow.child).rows:
        return Verdict("free", "no data", "No row holds this table's variables, to check it on.")
    if arrow.sign == "?":
        checks = verdicts.both_checks(network, arrow)
        if lean := leaning(checks):
            mark = SIGN_MARKS[lean]
            return Verdict("free", f"data lean {mark}", f"The data would support {mark}.")
        mixed = any(check.verdict == "mixed" for check in checks.values())
        meaning = "The child both rises and falls." if mixed else "The data favour neither sign."
        return Verdict("free", "no lean", meaning)
    check, seed = verdicts.check(network, arrow), network.project.settings.seed
    basis = network.family(arrow.child).basis
    if others := verdicts.reweighted_by(network, arrow):
        basis += f", reweighted since the gaps go with {quoted(others)}"
    return Verdict(
        check.verdict,
        _LABELS.get(check.verdict, check.verdict),
        f"{_MEANINGS[check.verdict]} (Evidence for: p = {check.p_for:.3f}; against: "
        f"p = {check.p_against:.3f}; on {basis}, seed {seed}.)",
    )


def flattery(network: Network, arrow: Arrow) -> str | None:
    """A remark if the arrow is checked on other levels than its table has."""
    if fitted := [name for name in arrow.ends if network.is_supervised(name)]:
        return (
            f"The cuts of {quoted(fitted)} were fitted to these rows, which flatters the trend in "
            "the table. So the check uses quartiles, or the values themselves if they are few."
        )
    return None


def verdict_badge(verdict: Verdict) -> Element:
    text = f"{VERDICT_MARKS.get(verdict.kind, '')} {verdict.label}".strip()
    return tag("span", text, class_="q-verdict", data_verdict=verdict.kind)


def reversals(found: Sequence[Reversal], parent: str) -> Element:
    rows = (
        [
            "; ".join(f"{name}: {label}" for name, label in reversal.context) or "all rows",
            " → ".join(reversal.levels),
            " → ".join(map(count_text, reversal.counts)),
            f"{reversal.size:.2f}",
        ]
        for reversal in found
    )
    return grid(["context", parent, "n", "reversed by"], rows, name="Reversals", text_columns=2)
