"""Sets the thickness of one shell section, with pandas.

python examples/change_thickness.py TABLES SECID THICKNESS
"""

import sys
from pathlib import Path

import pandas as pd

tables, secid, thickness = Path(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])

# The ID is on the section's first card and the thickness on its second. _entry joins them.
card1 = pd.read_parquet(tables / "SECTION_SHELL/card1.parquet")
card2 = pd.read_parquet(tables / "SECTION_SHELL/card2.parquet")
chosen = card2["_entry"].isin(card1.loc[card1["SECID"] == secid, "_entry"])
if not chosen.any():
    sys.exit(f"there is no shell section {secid}")
card2.loc[chosen, ["T1", "T2", "T3", "T4"]] = thickness
card2.to_parquet(tables / "SECTION_SHELL/card2.parquet")
