"""The decks that globs name, and a table folder's name for each."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from ._command import DeckError, StrPath


def local(path: StrPath) -> str:
    """Returns an absolute path. Includes are opened by name, so decks must lie on a mounted file system."""
    text = re.sub(r"^file:(//)?(/(?=[A-Za-z]:))?", "", os.fspath(path))
    if re.match(r"[A-Za-z][\w+.-]+:/", text):
        raise DeckError(f"{text}: only paths on a file system that every executor has mounted can be used")
    return os.path.abspath(os.path.expanduser(text))


def find_decks(patterns: StrPath | Sequence[StrPath]) -> list[str]:
    """Returns each file that a pattern matches, once. A pattern that matches none is an error."""
    decks = []
    for pattern in map(local, [patterns] if isinstance(patterns, (str, os.PathLike)) else patterns):
        matches = [pattern] if os.path.isfile(pattern) else glob.glob(pattern, recursive=True)
        files = sorted(filter(os.path.isfile, matches))
        if not files:
            raise DeckError(f"no deck matches {pattern}: name main files, as in runs/*/main.k")
        decks += files
    if not decks:
        raise DeckError("no decks were named: give a glob of main files, as in runs/*/main.k")
    return list(dict.fromkeys(decks))


def folder_names(decks: Sequence[str]) -> list[str]:
    """Names a folder after what tells each deck from the others, as the command does: runs/a/main.k gives "a"."""
    parts = [Path(os.path.splitext(deck.removesuffix(".gz"))[0]).parts[1:] for deck in decks]
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        while all(len(each) > 1 and each[end] == parts[0][end] for each in parts):
            parts = [each[rest] for each in parts]
    names: dict[str, str] = {}
    for each in parts:
        name = base = "_".join(each).lstrip(".") or "deck"
        number = 1
        while name.lower() in names:
            number += 1
            name = f"{base}-{number}"
        names[name.lower()] = name
    return list(names.values())
