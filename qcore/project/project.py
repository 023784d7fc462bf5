"""Everything the user has decided, as one immutable value."""

import graphlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from qcore.checks import check_seed, one_of, shown, whole
from qcore.discretise.rules import Mdl, Rule
from qcore.errors import QcoreError
from qcore.estimators import as_estimator, check_prior
from qcore.io.tables.table import ReadOptions
from qcore.project.priors import ElicitedPrior, check_worth

SIGNS = ("+", "-", "?")
SIGN_MARKS = {"+": "+", "-": "−", "?": "?"}
GAPS = ("drop", "em")
WEIGHT_KINDS = ("frequency", "sampling")


@dataclass(frozen=True)
class Arrow:
    """A parent's influence on a child, with the expert's reason for it.

    `from_data` marks an arrow that the data suggested, so that they cannot also confirm it.
    """

    parent: str
    sign: str
    child: str
    reason: str = ""
    from_data: bool = False

    def __post_init__(self) -> None:
        if self.sign not in SIGNS:
            raise QcoreError(
                f"The sign from “{self.parent}” to “{self.child}” must be +, - or ?, "
                f"not {shown(self.sign)}."
            )
        if self.parent == self.child:
            raise QcoreError(f"“{self.child}” cannot influence itself. Choose two variables.")

    @property
    def ends(self) -> tuple[str, str]:
        return self.parent, self.child


@dataclass(frozen=True)
class Settings:
    """How tables are fitted, and the log-loss protocol. None leaves the choice to the data.

    `worth` is the number of cases that each row of an imported table counts as.
    """

    method: str = "iso"
    prior: float = 1.0
    sizes: tuple[int, ...] | None = None
    replications: int | None = None
    seed: int = 0
    relearn: bool = False
    show_verdicts: bool = True
    gaps: str = "drop"
    worth: float = 10.0

    def __post_init__(self) -> None:
        as_estimator(self.method)
        check_prior(self.prior)
        check_seed(self.seed)
        check_worth(self.worth)
        one_of(self.gaps, GAPS, "The way with gaps")
        if self.sizes == ():
            raise QcoreError("Give at least one training size.")
        for size in self.sizes or ():
            whole(size, "A training size", 1)
        if self.replications is not None:
            whole(self.replications, "The number of replications", 1)


@dataclass(frozen=True)
class Project:
    """Decisions about variables and a file. Those that the file does not fit lie dormant.

    A variable is a column of the file, or is `declared`: then its rule spells out its levels, and
    it exists whether or not a column holds it. `columns` gives the header of each variable that is
    not named after its column, or None for no column. `rules` holds the variables that have left
    their default, and `use` those that the user has left out or brought back. `tuned` are variables
    whose cuts by hand began as MDL's. `judgements` are the expert's. `tables` are imported, and
    `remarks` say what the import changed or left out.
    """

    reading: ReadOptions = field(default_factory=ReadOptions)
    weight: str | None = None
    use: Mapping[str, bool] = field(default_factory=dict)
    rules: Mapping[str, Rule] = field(default_factory=dict)
    arrows: tuple[Arrow, ...] = ()
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    weight_kind: str = "frequency"
    declared: tuple[str, ...] = ()
    columns: Mapping[str, str | None] = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=dict)
    tuned: tuple[str, ...] = ()
    judgements: tuple[ElicitedPrior, ...] = ()
    tables: tuple[ElicitedPrior, ...] = ()
    remarks: tuple[str, ...] = ()
    migrated: bool = field(default=False, compare=False)  # it was opened from an older format

    @classmethod
    def new(cls) -> "Project":
        """Where the dashboard starts. The library's defaults are those of `Project()`."""
        return cls(settings=Settings(method="shrink", gaps="em"))

    def __post_init__(self) -> None:
        one_of(self.weight_kind, WEIGHT_KINDS, "The kind of weight")
        seen = set()
        for arrow in self.arrows:
            if arrow.ends in seen:
                raise QcoreError(
                    f"There are two arrows from “{arrow.parent}” to “{arrow.child}”. Keep one."
                )
            seen.add(arrow.ends)
        if loop := _loop(arrow.ends for arrow in self.arrows):
            raise QcoreError(
                f"These arrows would make a cycle: {loop}. Nothing in a network can influence "
                "itself, so leave one of them out."
            )
        cut_against = ((n, rule.against) for n, rule in self.rules.items() if isinstance(rule, Mdl))
        if loop := _loop(cut_against):
            raise QcoreError(
                f"These columns would each be cut against the next: {loop}. Cut one of them by "
                "quantiles or by hand."
            )
        for name in self.declared:
            if name not in self.rules:
                raise QcoreError(f'“{name}” has no column, so give it Levels(["low", "high"]).')
        headers = [header for header in self.columns.values() if header is not None]
        if len(set(headers)) < len(headers):
            raise QcoreError("Two variables cannot share one column. Match each to its own.")

    def arrow(self, parent: str, child: str) -> Arrow | None:
        return next((arrow for arrow in self.arrows if arrow.ends == (parent, child)), None)


def parents_first(links: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    """The names in (parent, child) links, each after all its parents."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for parent, child in links:
        sorter.add(child, parent)
    return tuple(sorter.static_order())


def _loop(links: Iterable[tuple[str, str]]) -> str:
    try:
        parents_first(links)
    except graphlib.CycleError as error:
        return " → ".join(f"“{name}”" for name in error.args[1])
    return ""
