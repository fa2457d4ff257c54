"""From the paths of the outcomes to the tree that they form."""

from __future__ import annotations

from safetycase.findings import Refusal, did_you_mean
from safetycase.model.logic import Branch, Factor, Fork
from safetycase.model.text import Text
from safetycase.model.trees import EventTreeEntry

MOST_BARRIERS = 50


def root_of(entry: EventTreeEntry) -> Branch:
    """Every path leads to exactly one outcome, or this raises a `Refusal`."""
    if len(entry.barriers) > MOST_BARRIERS:
        message = f"'{entry.id}' has more than {MOST_BARRIERS} barriers"
        raise Refusal("event-tree-path", message, entry.id.place, "Split the tree.")
    for fields in entry.outcomes.values():
        for barrier, state in fields.items():
            if barrier in entry.barriers and state not in (
                known := entry.barriers[barrier].branches
            ):
                hint = did_you_mean(state, known, f"Its branches are: {', '.join(known)}.")
                message = f"barrier '{barrier}' has no branch '{state}'"
                raise Refusal("event-tree-path", message, state.place, hint)
    return Branch("", (), _end(entry, list(entry.outcomes), {}), entry.id.place)


def _end(entry: EventTreeEntry, outcomes: list[Text], path: dict[str, str]) -> Fork | str:
    fields, so_far = entry.outcomes, ", ".join(f"{b}: {state}" for b, state in path.items())
    if not outcomes:
        hint = "Add its outcome, even a harmless one, so that none is forgotten."
        message = f"the path {{{so_far}}} has no outcome"
        raise Refusal("event-tree-path", message, entry.id.place, hint)
    ahead = (b for b in entry.barriers if b not in path and any(b in fields[o] for o in outcomes))
    barrier = next(ahead, None)
    if barrier is None and len(outcomes) == 1:
        return str(outcomes[0])
    if barrier is None:
        message = f"'{outcomes[0]}' and '{outcomes[1]}' have the same path"
        hint = "Name the barrier that tells them apart. Check how its name is spelt."
        raise Refusal("event-tree-path", message, outcomes[1].place, hint)
    if silent := next((o for o in outcomes if barrier not in fields[o]), None):
        message = f"'{silent}' meets barrier '{barrier}', but names none of its branches"
        hint = f"Add '{barrier}:' with one of: {', '.join(entry.barriers[barrier].branches)}."
        raise Refusal("event-tree-path", message, silent.place, hint)
    branches = (
        Branch(
            str(state),
            (Factor(f"{entry.id}.{barrier}.{state}", state.place),),
            _end(
                entry, [o for o in outcomes if fields[o][barrier] == state], path | {barrier: state}
            ),
            state.place,
        )
        for state in entry.barriers[barrier].branches
    )
    return Fork(str(barrier), tuple(branches))
