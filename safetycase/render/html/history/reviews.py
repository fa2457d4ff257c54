"""The page on reviews, and what an item's page says of its own."""

from __future__ import annotations

from safetycase.history.editions.edition import EvaluatedEdition
from safetycase.history.reviews.standing import Standing
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import day, remark, warning
from safetycase.render.html.parts.tables import header_cell
from safetycase.words import counted, dated, say


def review_note(item_id: str, edition: EvaluatedEdition) -> Html:
    """Nothing where the case has no reviews at all."""
    if edition.standings is None:
        return Html()
    if (standing := edition.standings.get(item_id)) is None:
        return remark(say("Not reviewed."))
    reviews = [
        say("{reviewer} on {date}", reviewer=r.by, date=dated(r.date)) for r in standing.reviews
    ]
    if standing.causes:
        text = say(
            "{suspect} since its review by {review}: {causes}.",
            suspect=tag("strong", "⚠ ", say("Suspect")),
            review=reviews[-1],
            causes=joined(standing.causes, "; "),
        )
        return tag("p", text, class_="sc-gap")
    accepted = tag("span", "✓ ", say("Accepted"), class_="sc-good")
    by = say("{accepted} by {reviews}.", accepted=accepted, reviews=joined(reviews, "; "))
    return remark(joined([by, *_notes(standing)], " "))


def _notes(standing: Standing) -> list[str]:
    """A figure that nobody has reviewed must not hide under a green tick."""
    notes = standing.notes
    return [*notes[:-1], warning(notes[-1])] if standing.recomputed or standing.uncovered else notes


def reviews_page(edition: EvaluatedEdition, context: Context) -> Html:
    items, standings = context.evaluated.case.items, edition.standings or {}
    reviewed = [each for each in standings.values() if not each.is_deleted]
    suspect = sum(bool(each.causes) for each in reviewed)
    tally = counted(
        "Of {count} item: {accepted} accepted, {suspect} suspect, {other} not reviewed.",
        "Of {count} items: {accepted} accepted, {suspect} suspect, {other} not reviewed.",
        len(items),
        accepted=len(reviewed) - suspect,
        suspect=suspect,
        other=len(items) - len(reviewed),
    )
    deleted = {item_id: each for item_id, each in standings.items() if each.is_deleted}
    unaccepted = sum(bool(each.causes) for each in deleted.values())
    gone = counted(
        "{count} reviewed item is gone, and nobody has accepted that.",
        "{count} reviewed items are gone, and nobody has accepted that.",
        unaccepted,
    )
    why = say(
        "An item turns suspect when it, or anything that it rests on, changes after its review."
    )
    rows = [
        *(_line(item_id, "", each) for item_id, each in deleted.items() if each.causes),
        *(_line(context.item(i.id), i.title, standings.get(i.id)) for i in items.values()),
        *(_line(item_id, "", each) for item_id, each in deleted.items() if not each.causes),
    ]
    titles = say("ID"), say("Title"), say("Review"), say("By"), say("On")
    head = tag("thead", tag("tr", map(header_cell, titles)))
    table = tag("table", head, tag("tbody", rows), class_="sc-table")
    return fragment(
        tag("p", tally, " ", (warning(gone), " ") if unaccepted else None, why),
        tag("div", table, class_="sc-scroll sc-register", tabindex=0),
    )


def _line(item: str, title: str | None, standing: Standing | None) -> Html:
    reviews = standing.reviews if standing else []
    cells = item, title, _verdict(standing), [tag("p", r.by) for r in reviews]
    dates = tag("td", [tag("p", day(r.date)) for r in reviews], class_="sc-date")
    return tag("tr", [tag("td", cell) for cell in cells], dates)


def _verdict(standing: Standing | None) -> str:
    if standing is None:
        return say("Not reviewed")
    if standing.causes and standing.is_deleted:
        return tag("strong", "⚠\xa0", say("Deleted or renamed after its review"), class_="sc-warn")
    if standing.causes:
        suspect = tag("strong", "⚠\xa0", say("Suspect:"), class_="sc-warn")
        return fragment(suspect, " ", standing.cause)
    word = say("Deletion accepted") if standing.is_deleted else say("Accepted")
    return fragment(tag("span", "✓\xa0", word, class_="sc-good"), map(remark, _notes(standing)))
