"""Who accepted which items, and which of those have changed or gone since."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple, Protocol

from safetycase.assurance.evaluated import EvaluatedCase, Reach
from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.history.facts.canonical import mark
from safetycase.history.facts.facts import NAMES, Fact, Key
from safetycase.history.reviews.bearings import Bearings
from safetycase.history.reviews.causes import moved_values
from safetycase.history.reviews.comparing import Comparer, Differences
from safetycase.history.reviews.fingerprints import Grounds, own_grounds
from safetycase.history.reviews.records import FORMAT, Circumstances, Review, ReviewFile, take_down
from safetycase.history.reviews.standing import Standing, some_of
from safetycase.history.storage.files import replace_file
from safetycase.history.storage.stamps import today, tool_version
from safetycase.history.storage.stored import json_bytes, place_of, read_stored
from safetycase.model.items import Item
from safetycase.reading.folders import REVIEWS
from safetycase.words import dated, say


class Released(NamedTuple):
    evaluated: EvaluatedCase
    reach: Reach
    sources: str


class Past(Protocol):
    """What the files and releases of a case tell of its reviews."""

    @property
    def sources(self) -> str:
        """The hash of all files that the case comes from, but for review files."""

    @property
    def is_in_format_1_release(self) -> bool: ...

    def last_release_with(self, review: Review) -> Released | None: ...


def _damaged(message: str, place: Place) -> Refusal:
    hint = "Only 'safetycase review' writes this file. Restore it, or rename it if it is your own."
    return Refusal("review-file-damaged", message, place, hint)


def read_reviews(path: Path, case_id: str) -> tuple[tuple[Review, ...], Source]:
    """Raises `Refusal`."""
    stored, source = read_stored(ReviewFile, path, _damaged, newest=FORMAT)
    if stored.case != case_id:
        message = f"these are the reviews of '{stored.case}', not of '{case_id}'"
        raise _damaged(message, place_of("case", source))
    return stored.reviews, source


def _circumstances(evaluated: EvaluatedCase, sources: str) -> Circumstances:
    cases = [evaluated]
    for each in cases:
        cases += [other for _, other in each.relations() if other not in cases]
    headers = (each.case.header for each in cases)
    settings = {h.id: [h.year, h.decimal] for h in headers if h.year or h.decimal}
    return Circumstances(tool=tool_version(), sources=sources, settings=mark(settings))


class Reviews:
    """Raises `Refusal` where the review file is unsound."""

    def __init__(self, evaluated: EvaluatedCase, reach: Reach, past: Past) -> None:
        self._evaluated, self._reach, self._case = evaluated, reach, evaluated.case
        self._past, self.path = past, self._case.folder / REVIEWS
        self.all: tuple[Review, ...] = ()
        self._source = Source(self.path)
        if self.path.is_symlink() or self.path.exists():
            self.all, self._source = read_reviews(self.path, self._case.id)
        self._comparer, self._since_release = cache(self._comparer_of), cache(self._comparer_since)
        self._released = cache(lambda index: past.last_release_with(self.all[index]))

    @cached_property
    def _grounds(self) -> Grounds:
        return Grounds(Bearings(self._evaluated, self._reach))

    @cached_property
    def _now(self) -> Circumstances:
        return _circumstances(self._evaluated, self._past.sources)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        """By ID, in the order of the case, and then those that were deleted."""
        accepting: dict[str, list[int]] = {}
        deleting: dict[str, list[Review]] = {}
        for index, review in enumerate(self.all):
            for item_id in review.deleted:
                accepting.pop(item_id, None)  # an item that comes back is a new one
                deleting.setdefault(item_id, []).append(review)
            for item_id in review.items:
                deleting.pop(item_id, None)
                accepting.setdefault(item_id, []).append(index)
        items = self._case.items
        reviewed = (item for item in items.values() if item.id in accepting)
        found = {str(item.id): self._standing(item, accepting[item.id]) for item in reviewed}
        for item_id in sorted({*accepting, *deleting} - items.keys()):
            if item_id in deleting:
                found[item_id] = Standing(deleting[item_id], is_deleted=True)
            elif not self._past.is_in_format_1_release:
                last, gone = self.all[accepting[item_id][-1]], say("it was deleted or renamed")
                found[item_id] = Standing([last], [gone], is_deleted=True)
        return found

    def _standing(self, item: Item, indexes: list[int]) -> Standing:
        last, origin = self.all[indexes[-1]], self._case.origin
        accepted, as_it_stood = last.items[item.id], self._past.is_in_format_1_release
        # No item was suspect when its case was released, and none has changed since.
        is_released = bool(origin and not origin.part)
        found = Differences([], [], [])
        if not (is_released and as_it_stood):
            found = self._differences(item, indexes[-1])
        if found.causes and not is_released:
            return Standing([last], found.causes)
        # An earlier reviewer may have seen the same text give other values, or meet other checks.
        seen = own_grounds(accepted.starts, last.facts.get)
        same = {
            review.by: review
            for index in indexes
            if (review := self.all[index]).items[item.id].fingerprint == accepted.fingerprint
            and not any(moved_values(review.facts, seen))
            and (review is last or as_it_stood or self._covers_the_same(item, index, last))
        }
        if as_it_stood:
            return Standing(list(same.values()))
        has_figures = any(Key.of(key).section == NAMES for key in seen)
        lacks_checks = has_figures and not last.under
        return Standing(list(same.values()), (), found.recomputed, lacks_checks, found.uncovered)

    def _covers_the_same(self, item: Item, index: int, last: Review) -> bool:
        is_as_wide = bool(self.all[index].under) or not last.under
        return is_as_wide and not self._differences(item, index).causes

    def _differences(self, item: Item, index: int) -> Differences:
        found = self._comparer(index).differences(item)
        if self.all[index].under or self._case.origin:
            return found
        # A release was made with the review as it stood, so an upgrade does not reopen it.
        if (released := self._released(index)) is None:
            return found._replace(causes=list(dict.fromkeys([*found.causes, *found.uncovered])))
        if released.sources == self._now.sources:
            return found._replace(causes=[])
        if not found.causes and item in (since := self._since_release(index, released)):
            return found._replace(causes=since.differences(item).causes)
        return found

    def _comparer_of(self, index: int) -> Comparer:
        return Comparer(self.all[index], self._grounds, self._now, partial(self._seen, index))

    def _comparer_since(self, index: int, released: Released) -> Comparer:
        """A release that holds a review of format 1 shows the checks that the review left out."""
        review, (evaluated, reach, sources) = self.all[index], released
        held = filter(None, map(evaluated.case.items.get, review.items))
        items, facts = take_down(held, Grounds(Bearings(evaluated, reach)))
        under = _circumstances(evaluated, sources)
        wider = review.model_copy(update={"under": under, "items": items, "facts": facts})
        return Comparer(wider, self._grounds, self._now, facts.get)

    def _seen(self, since: int, key: str) -> Fact | None:
        indexes = self._holding.get(key, [])
        position = bisect_left(indexes, since)
        return self.all[indexes[position]].facts[key] if position < len(indexes) else None

    @cached_property
    def _holding(self) -> Mapping[str, list[int]]:
        found = defaultdict(list)
        for index, review in enumerate(self.all):
            for key in review.facts:
                found[key].append(index)
        return found

    def warn(self, findings: Findings) -> None:
        for item_id, standing in self.standings.items():
            if standing.causes:
                self._warn_of(item_id, standing, findings)
        for code, message in self._notes():
            hint = "Look at them again, then run: safetycase review PATH ID... --by NAME"
            findings.note(code, message, place_of("reviews", self._source), hint)

    def _warn_of(self, item_id: str, standing: Standing, findings: Findings) -> None:
        last, command = standing.reviews[-1], f"safetycase review PATH {item_id} --by NAME"
        if standing.is_deleted:
            message = say(
                "{item} was deleted or renamed after its review by {reviewer} on {date}",
                item=item_id,
                reviewer=last.by,
                date=dated(last.date),
            )
            hint = f"Restore it, or accept that it is gone: {command}"
            findings.warning(
                "reviewed-item-deleted", message, place_of(item_id, self._source), hint
            )
        else:
            message = say(
                "{item} is suspect since its review by {reviewer} on {date}: {cause}",
                item=item_id,
                reviewer=last.by,
                date=dated(last.date),
                cause=standing.cause,
            )
            hint = f"Look at it again, then run: {command}"
            findings.warning("suspect", message, self._case.items[item_id].id.place, hint)

    def _notes(self) -> Iterator[tuple[str, str]]:
        standings = self.standings.items()
        if narrow := [item_id for item_id, each in standings if each.lacks_checks]:
            message = say(
                "reviews of an older format do not cover the checks that bear on {items}",
                items=some_of(narrow, ", "),
            )
            yield "review-without-checks", message
        if moved := [item_id for item_id, each in standings if each.recomputed]:
            message = say(
                "this version of the tool makes something else of what was reviewed for {items}",
                items=some_of(moved, ", "),
            )
            yield "review-of-other-values", message

    @property
    def deleted(self) -> list[str]:
        """The IDs that were reviewed and are gone."""
        return [item_id for item_id, standing in self.standings.items() if standing.is_deleted]

    def is_accepted(self, item_id: str, by: str) -> bool:
        """Whether a further review by the same would add nothing."""
        standing = self.standings.get(item_id)
        if standing is None or standing.causes or standing.notes:
            return False
        return by in (review.by for review in standing.reviews)

    def record(self, item_ids: Iterable[str], by: str) -> None:
        """An ID that the case lacks is accepted as deleted. Earlier reviews stay in the file."""
        item_ids, known = sorted(item_ids), self._case.items
        items, facts = take_down((known[i] for i in item_ids if i in known), self._grounds)
        review = Review(
            by=by,
            date=today(),
            version=str(self._case.version),
            under=self._now,
            deleted=tuple(each for each in item_ids if each not in known),
            items=items,
            facts=facts,
        )
        whole = ReviewFile(format=FORMAT, case=str(self._case.id), reviews=(*self.all, review))
        replace_file(self.path, json_bytes(whole.as_data(), depth=4))
