"""Decks from outside the project, as pytest parameters.

DYNA2ARROW_DECKS names a folder that holds decks/ and cases/, and DYNA2ARROW_CALCULIX the folder of
CalculiX's test decks. A test takes a seeded sample of them, or all if DYNA2ARROW_ALL_DECKS is set.
"""

import os
import random
from pathlib import Path

import pytest


def lsdyna(sample):
    return _decks("DYNA2ARROW_DECKS", ["*/lsdyna/**/*"], sample)


def abaqus(sample):
    return _decks("DYNA2ARROW_DECKS", ["*/abaqus/**/*"], sample)


def calculix(sample):
    return _decks("DYNA2ARROW_CALCULIX", ["*.inp", "*.inp.gz"], sample)


def _decks(variable, patterns, sample):
    if not os.environ.get(variable):
        return [pytest.param(None, id=variable, marks=pytest.mark.skip(reason=f"{variable} is not set"))]
    root = Path(os.environ[variable])
    paths = sorted(path for pattern in patterns for path in root.glob(pattern) if path.is_file())
    assert paths, f"{variable} names {root}, which holds no decks"
    if not os.environ.get("DYNA2ARROW_ALL_DECKS"):
        paths = random.Random(1).sample(paths, min(sample, len(paths)))
    return [pytest.param(path, id=path.relative_to(root).as_posix()) for path in paths]
