"""Edits: pure functions from a network to its next project. A refusal changes nothing."""

from qcore.network.edits.arrows import (
    check_sign_allowed,
    judge,
    remove_arrow,
    set_arrow,
    set_reason,
    unjudge,
)
from qcore.network.edits.levels import (
    level_groups,
    likely_target,
    merge_levels,
    merge_rare,
    name_bins,
    order_levels,
    pin_defaults,
    rules_in_force,
    set_kind,
    set_missing,
    set_ordered,
    set_rule,
)
from qcore.network.edits.variables import (
    add_variable,
    forget_absent,
    remove_variable,
    rename_variable,
    set_positions,
    set_settings,
    set_use,
    set_weight,
)

__all__ = [
    "add_variable", "check_sign_allowed", "forget_absent", "judge", "level_groups", "likely_target",
    "merge_levels", "merge_rare", "name_bins", "order_levels", "pin_defaults",
    "remove_arrow", "remove_variable", "rename_variable", "rules_in_force", "set_arrow", "set_kind",
    "set_missing", "set_ordered", "set_positions", "set_reason", "set_rule", "set_settings",
    "set_use", "set_weight", "unjudge",
]  # fmt: skip
