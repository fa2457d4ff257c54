"""The words of comments.js, which fills the blanks."""

from __future__ import annotations

import json

from safetycase.site.assets import FOLDER
from safetycase.words import say, translated
from safetycase.words.languages import spoken

_BLANKS = {name: f"{{{name}}}" for name in ("place", "count", "category", "by", "version", "most")}
_WORDS = {
    "notePage": say("Comment on this page"),
    "note": say("Comment"),
    "noteOn": say("Comment on {place}", **_BLANKS),
    "mine": say("My comments ({count})", **_BLANKS),
    "heading": say("My comments on this case"),
    "local": say(
        "They are kept in this browser only, and nothing is sent anywhere. "
        "Download them, and hand the file to the authors."
    ),
    "unkept": say(
        "⚠ This browser does not store your comments. Download them before you leave this page, "
        "or they are lost."
    ),
    "unshared": say(
        "⚠ Some browsers keep the comments of each file apart. If this warning stays after you "
        "have opened another page, download the comments of each page on that page."
    ),
    "text": say("Comment"),
    "category": say("Category"),
    "by": say("Your name"),
    "major": say("Major"),
    "minor": say("Minor"),
    "question": say("Question"),
    "length": say("Write a comment of up to {most} characters.", **_BLANKS),
    "noted": say("{category}, by {by}, on version {version}", **_BLANKS),
    "save": say("Save"),
    "cancel": say("Cancel"),
    "close": say("Close"),
    "edit": say("Edit"),
    "editOn": say("Edit the comment on {place}", **_BLANKS),
    "delete": say("Delete"),
    "deleteOn": say("Delete the comment on {place}", **_BLANKS),
    "confirm": say("Delete this comment?"),
    "clear": say("Delete all"),
    "confirmClear": say("Delete all your comments on this case?"),
    "download": say("Download all as CSV"),
}


def words_file() -> dict[str, bytes]:
    """In the language that is spoken, by its path on the site."""
    words = json.dumps({name: translated(each) for name, each in _WORDS.items()})
    script = f"window.safetycaseCommentWords = {words};\n"
    return {f"{FOLDER}/comment-words-{spoken().name}.js": script.encode()}
