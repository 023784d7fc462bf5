"""A project's variables: which column holds each, and how its values become levels."""

import contextlib
import difflib
from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from qcore.cache import Cache
from qcore.checks import as_name
from qcore.discretise.fitting import default_rule, suits, weighed_rows
from qcore.discretise.labels import check_usable, kind_of
from qcore.discretise.rules import Cuts, Levels, Mdl, Rule
from qcore.errors import QcoreError
from qcore.io.tables.table import Column, Table
from qcore.network.notes import upgrade
from qcore.network.variable import Variable, observed_variable, unobserved_variable
from qcore.network.weights import read_weights
from qcore.notes import quoted
from qcore.project.project import Project


class Variables:
    """Everything is computed when first asked for. What other projects on the same data could use
    is kept in `memo`, where `key` identifies the data."""

    def __init__(
        self, data: Table | None, project: Project, key: Hashable, memo: Cache | None
    ) -> None:
        self.data = Table(pd.DataFrame()) if data is None else data
        self.project = project
        self.key = key
        self.memo = Cache() if memo is None else memo
        self._variables: dict[str, Variable] = {}

    @property
    def has_data(self) -> bool:
        return not self.data.frame.columns.empty

    @cached_property
    def headers(self) -> Mapping[str, str]:
        """The header of each variable that a column holds, in the file's order."""
        chosen, frame = self.project.columns, self.data.frame
        matched = {header: name for name, header in chosen.items() if header in frame}
        barred = {*matched.values(), *(name for name, header in chosen.items() if header is None)}
        return {matched.get(h, h): h for h in frame.columns if h in matched or h not in barred}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables in use: columns, then those that no column holds."""
        project = self.project
        wanted = {*self._declared, *(name for arrow in project.arrows for name in arrow.ends)}
        return tuple(
            name
            for name in dict.fromkeys([*self.headers, *project.declared])
            if name != project.weight
            and project.use.get(name, name in wanted or not self.found(name).set_aside)
        )

    def name_of(self, header: str) -> str:
        """The variable that a column holds."""
        return self._holders.get(header, header)

    def header(self, name: str) -> str:
        """The header of a variable's column, or a refusal that suggests what was meant."""
        if name in self.headers or name in self.data.frame:
            return self.headers.get(name, name)
        if name in self._declared:
            raise QcoreError(f"No column holds “{name}”.")
        known = list(dict.fromkeys([*self.headers, *self.project.declared]))
        close = difflib.get_close_matches(name, known, 1)
        hint = f"Did you mean “{close[0]}”?" if close else f"There are {quoted(known, 12)}."
        raise QcoreError(
            f"There is no {'column' if self.has_data else 'variable'} “{name}”. {hint}"
        )

    def column(self, name: str) -> pd.Series:
        """A variable's column, under the variable's name."""
        return self.data.frame[self.header(name)].rename(name)

    def found(self, name: str) -> Column:
        """What the reader found out about a variable's column."""
        return self.data.columns[self.header(name)]

    def is_unobserved(self, name: str) -> bool:
        return name in self._declared and name not in self.headers

    @cached_property
    def weights(self) -> np.ndarray | None:
        """How many cases each row counts as, where a column says so."""
        name, kind = self.project.weight, self.project.weight_kind
        if name is None or name not in self.headers:
            return None
        check_usable(column := self.column(name))
        return self.memo.remember(("weights", self._rows), lambda: read_weights(column, kind))

    def values(self, name: str) -> pd.Series:
        """A variable's column, less the rows of weight 0, which must not make a level."""
        return weighed_rows(self.column(name), self.weights)

    def rule(self, name: str) -> Rule:
        """The user's rule for a variable, or the default where there is none that fits."""
        rule = self.project.rules.get(name)
        if rule is not None and name in self._declared:
            return rule
        self.header(name)
        return rule if rule and self._applies(rule, name) else self.default_rule(name)

    def has_default_levels(self, name: str) -> bool:
        """Whether a column's rule is its default, be that spelled out or not."""
        rule = self.project.rules.get(name)
        if rule is None or name in self._declared:
            return rule is None
        default = self.default_rule(name)
        with contextlib.suppress(QcoreError):
            return rule in (default, self.variable_under(name, default).rule)
        return False

    def is_supervised(self, name: str) -> bool:
        """Whether a variable's cuts were fitted to another column of these rows."""
        if name not in self.headers:
            return False
        rule = self.rule(name)
        return isinstance(rule, Mdl) or (isinstance(rule, Cuts) and name in self.project.tuned)

    def unordered(self, *names: str) -> list[str]:
        """Those of these variables whose levels have no order."""
        return [name for name in names if not self._is_ordered(name)]

    def variable(self, name: str) -> Variable:
        name = as_name(name)
        if name not in self._variables:
            self._variables[name] = self.variable_under(name, self.rule(name))
        return self._variables[name]

    def variable_under(self, name: str, rule: Rule) -> Variable:
        """A variable as this rule would make it."""
        if self.is_unobserved(name):
            return unobserved_variable(name, rule, len(self.data.frame), (self._rows, name, rule))
        against = self.variable(rule.against) if isinstance(rule, Mdl) else None
        inputs = (self._rows, name, self.header(name), against and against.key)

        def make() -> Variable:
            check_usable(self.column(name))
            column, found = self.values(name), self.found(name)
            return observed_variable(column, found, rule, self.weights, against, inputs, self.memo)

        return self.memo.remember(("variable", inputs, rule), make)

    def default_rule(self, name: str) -> Rule:
        key = ("rule", self._rows, self.header(name))
        return self.memo.remember(key, lambda: default_rule(self.values(name)))

    def _applies(self, rule: Rule, name: str) -> bool:
        if isinstance(rule, Mdl) and rule.against not in self.headers:
            return False
        return suits(rule, self.column(name)) and not upgrade.is_outdated(self, name, rule)

    def _is_ordered(self, name: str) -> bool:
        rule = self.rule(name)
        if not isinstance(rule, Levels) or rule.ordered is not None:
            return not isinstance(rule, Levels) or bool(rule.ordered)
        if self.is_unobserved(name) or kind_of(self.column(name)) != "words":
            return True
        return bool(self.values(name).cat.ordered)

    @cached_property
    def _rows(self) -> Hashable:
        """Identifies the data and their weights."""
        return self.key, self.headers.get(self.project.weight or ""), self.project.weight_kind

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset(self.project.declared)

    @cached_property
    def _holders(self) -> Mapping[str, str]:
        return {header: name for name, header in self.headers.items()}
