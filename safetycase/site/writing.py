"""Writes thousands of small files, for which pathlib would cost as much as the writing."""

# ruff: noqa: PTH102, PTH103, PTH123

from __future__ import annotations

import os
from pathlib import Path


class Writer:
    def __init__(self, root: Path) -> None:
        self._root = str(root)
        self._made: set[str] = set()

    def write(self, path: str, content: bytes) -> None:
        file = f"{self._root}/{path}"
        folder = file.rpartition("/")[0]
        if folder not in self._made:
            try:
                os.mkdir(folder)
            except OSError:  # it is there already, or its parent is not
                os.makedirs(folder, exist_ok=True)
            self._made.add(folder)
        with open(file, "wb", buffering=max(len(content), 2)) as stream:
            stream.write(content)
