"""Deletes a part and its elements, with pandas.

python examples/delete_part.py TABLES PID

`dyna2arrow check` then shows the sets and contacts that still name the part.
"""

import sys
from pathlib import Path

import pandas as pd

tables, pid = Path(sys.argv[1]), int(sys.argv[2])

# Deleting the card with the ID deletes the entry's other cards: the part's heading, a shell's thicknesses.
for path in [tables / "PART/card2.parquet", *tables.glob("ELEMENT_*/card1.parquet")]:
    rows = pd.read_parquet(path)
    if "PID" in rows:
        rows[rows["PID"] != pid].to_parquet(path)
