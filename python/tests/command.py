"""Runs the command and the examples as a user would, and compares what they write."""

import difflib
import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(__file__).resolve().parent / "data"
PANEL, BEAM = DATA / "panel.k", DATA / "beam.inp"
BINARY = Path(os.environ.get("DYNA2ARROW_BINARY") or ROOT / "bin" / f"dyna2arrow{'.exe' * (os.name == 'nt')}")


def run(*arguments, **options):
    done = subprocess.run(list(map(str, arguments)), capture_output=True, errors="replace", check=False, **options)
    assert done.returncode == 0, f"{arguments}\n{done.stdout}{done.stderr}"
    return done.stdout


def dyna2arrow(*arguments):
    return run(BINARY, *arguments)


def example(name, *arguments):
    run(sys.executable, ROOT / "examples" / name, *arguments)


def export(deck, folder, *flags):
    dyna2arrow("export", deck, "-o", folder, *flags)
    return folder


def import_tree(tables, folder):
    """Imports into a folder and returns the main file."""
    return Path(json.loads(dyna2arrow("import", tables, "-o", f"{folder}/", "--json"))["files"][0])


def table_files(folder):
    """Lists the tables of a folder, by name."""
    paths = sorted(path for path in folder.rglob("*") if path.suffix in (".parquet", ".feather"))
    names = (path.relative_to(folder).with_suffix("").as_posix() for path in paths)
    return {name: path for name, path in zip(names, paths, strict=True) if not name.startswith("_layout")}


def content(path):
    data = path.read_bytes()
    return gzip.decompress(data) if path.suffix == ".gz" else data


def changed_lines(before, after):
    """Returns the lines removed from and added to the files of the folder after, which are named as in before."""
    removed, added = [], []
    for path in sorted(path for path in after.rglob("*") if path.is_file()):
        old, new = (p.read_bytes().decode().splitlines(True) for p in (before / path.relative_to(after), path))
        for kind, i, j, k, m in difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            if kind != "equal":
                removed += old[i:j]
                added += new[k:m]
    return removed, added
