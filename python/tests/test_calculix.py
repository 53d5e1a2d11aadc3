"""A real solver runs the decks that import writes."""

import shutil

import numpy as np
import pytest
from command import BEAM, DATA, changed_lines, dyna2arrow, example, export, import_tree, run

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="the solver ccx is not on the PATH")


def displacements(deck):
    """Solves a deck in its folder, and returns a row of U1 U2 U3 for each node."""
    assert "*ERROR" not in run("ccx", "-i", deck.stem, cwd=deck.parent)
    rows = [line.split() for line in deck.with_suffix(".dat").read_text().splitlines()]
    return np.array([row[1:] for row in rows if len(row) == 4 and row[0].isdigit()], dtype=float)


def test_doubling_the_modulus_halves_the_displacements(tmp_path):
    tables = export(BEAM, tmp_path / "tables")
    example("double_modulus.py", tables)
    stiffer = import_tree(tables, tmp_path / "stiffer")
    assert changed_lines(DATA, stiffer.parent) == (["210000., 0.3\n"], ["420000., 0.3\n"])
    before = displacements(shutil.copyfile(BEAM, tmp_path / BEAM.name))
    beam_theory = -100 * 50**3 / (3 * 210000 * 10 * 5**3 / 12)
    assert before[-1, 1] == pytest.approx(beam_theory, rel=0.1)
    np.testing.assert_allclose(displacements(stiffer), before / 2, rtol=2e-6, atol=1e-10)


def test_a_model_from_tables_alone_runs(tmp_path):
    example("new_bar.py", tmp_path / "tables")
    dyna2arrow("import", tmp_path / "tables", "-o", tmp_path / "bar.inp", "--dialect", "abaqus")
    stretch = 1000 * 100 / (200000 * 100)
    np.testing.assert_allclose(displacements(tmp_path / "bar.inp")[-4:, 2], stretch, rtol=1e-6)
