"""Writes the tables of a new LS-DYNA model, a plate of 10 x 5 shells, from DataFrames alone.

python examples/new_plate.py TABLES
dyna2arrow import TABLES -o plate.k --dialect lsdyna
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

along, across, size = 10, 5, 10.0
ids = np.arange(1, (along + 1) * (across + 1) + 1).reshape(across + 1, along + 1)
y, x = np.indices(ids.shape) * size
corners = {"N1": ids[:-1, :-1], "N2": ids[:-1, 1:], "N3": ids[1:, 1:], "N4": ids[1:, :-1]}
shells = {"EID": np.arange(1, along * across + 1), "PID": 1} | {name: n.ravel() for name, n in corners.items()}

# A keyword with several cards needs _entry, to say which rows belong together.
model = {
    "NODE/card1": pd.DataFrame({"NID": ids.ravel(), "X": x.ravel(), "Y": y.ravel(), "Z": 0.0}),
    "ELEMENT_SHELL/card1": pd.DataFrame(shells),
    "PART/card1": pd.DataFrame([{"HEADING": "Plate", "_entry": 1}]),
    "PART/card2": pd.DataFrame([{"PID": 1, "SECID": 1, "MID": 1, "_entry": 1}]),
    "SECTION_SHELL/card1": pd.DataFrame([{"SECID": 1, "ELFORM": 16, "NIP": 5, "_entry": 1}]),
    "SECTION_SHELL/card2": pd.DataFrame([{"T1": 1.5, "T2": 1.5, "T3": 1.5, "T4": 1.5, "_entry": 1}]),
    "MAT_ELASTIC/card1": pd.DataFrame([{"MID": 1, "RO": 7.85e-9, "E": 210000.0, "PR": 0.3}]),
    "CONTROL_TERMINATION/card1": pd.DataFrame([{"ENDTIM": 0.01}]),
}
for name, frame in model.items():
    path = Path(sys.argv[1], f"{name}.parquet")
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_parquet(path)
