"""An interview in progress. The browser keeps it, beside the work that it hides."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qcore.cache import Cache
from qcore.project import exchange
from qcore.project.questionnaire import Reply

INTRODUCTION = -1


@dataclass(frozen=True)
class Interview:
    """`step` is the place of the question on show, `INTRODUCTION`, or the end of the questions.

    Attributes
    ----------
    confirmed
        Whether the user has agreed to put other work aside for it, or had none.
    local
        Whether it is on the organiser's computer, so that the reply needs no file.
    saved
        Whether a file holds the answers as they are.
    """

    reply: Reply
    step: int = INTRODUCTION
    confirmed: bool = True
    local: bool = False
    saved: bool = True

    def dump(self) -> dict[str, Any]:
        return {**vars(self), "reply": exchange.dump(self.reply)}

    @classmethod
    def load(cls, entry: Mapping[str, Any], memo: Cache) -> "Interview":
        reply = exchange.load(entry["reply"], memo)
        step = min(max(int(entry["step"]), INTRODUCTION), len(reply.responses))
        return cls(reply, step, **{k: bool(entry[k]) for k in ("confirmed", "local", "saved")})
