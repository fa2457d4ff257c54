"""The pages of the methods that a case uses."""

from collections.abc import Callable

from safetycase.render.links import Links


def method_pages(links: Links) -> list[tuple[str, str, Callable[[], str]]]:
    """Give the key, the title and the body of each page."""
    return []
