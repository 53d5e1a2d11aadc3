"""Adds two nodes, puts them into a node set, and adds a material with a title, with pandas.

python examples/add_rows.py TABLES SID
"""

import sys
from pathlib import Path

import pandas as pd

tables, sid = Path(sys.argv[1]), int(sys.argv[2])


def read(table: str) -> pd.DataFrame:
    return pd.read_parquet(tables / f"{table}.parquet", dtype_backend="numpy_nullable")


def append(table: str, rows: pd.DataFrame) -> None:
    """Columns that the rows lack are blank. With no _line, a row goes to the end of its block."""
    path = tables / f"{table}.parquet"
    path.parent.mkdir(exist_ok=True)
    (pd.concat([read(table), rows]) if path.exists() else rows).to_parquet(path, index=False)


append("NODE/card1", pd.DataFrame({"NID": [9001, 9002], "X": [250.0, 250.0], "Y": [0.0, 12.5], "Z": 0.0}))

# _block and _entry say which set the members belong to.
chosen = read("SET_NODE/card1").query("SID == @sid")[["_block", "_entry"]]
append("SET_NODE/card2", chosen.assign(NID1=9001, NID2=9002))

# One new _entry, in both tables, makes the title and the card one material.
entry = 1_000_000
append("MAT_ELASTIC/title", pd.DataFrame([{"TITLE": "Aluminium 6061", "_entry": entry}]))
append("MAT_ELASTIC/card1", pd.DataFrame([{"MID": 900, "RO": 2.7e-9, "E": 68900.0, "PR": 0.33, "_entry": entry}]))
