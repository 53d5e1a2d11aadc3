"""Writes the tables of a new Abaqus or CalculiX model, a bar of ten bricks in tension, from DataFrames alone.

python examples/new_bar.py TABLES
dyna2arrow import TABLES -o bar.inp --dialect abaqus
"""

import sys
from pathlib import Path

import pandas as pd

bricks, force = 10, 1000.0  # each brick is a cube of 10 mm
section = [(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]
nodes = [{"X": x, "Y": y, "Z": 10.0 * layer} for layer in range(bricks + 1) for x, y in section]
elements = [{"EID": i + 1} | {f"N{k}": 4 * i + k for k in range(1, 9)} for i in range(bricks)]
tip = range(len(nodes) - 3, len(nodes) + 1)

# Abaqus keyword lines carry meaning, so they are rows too: _block, keyword, parent and parameters.
blocks: list[tuple[int, str, int | None, dict[str, str]]] = [
    (1, "NODE", None, {"NSET": "all"}),
    (2, "ELEMENT", None, {"TYPE": "C3D8", "ELSET": "bar"}),
    (3, "MATERIAL", None, {"NAME": "steel"}),
    (4, "ELASTIC", 3, {}),
    (5, "SOLID SECTION", None, {"ELSET": "bar", "MATERIAL": "steel"}),
    (6, "BOUNDARY", None, {}),
    (7, "STEP", None, {}),
    (8, "STATIC", 7, {}),
    (9, "CLOAD", 7, {}),
    (10, "NODE PRINT", 7, {"NSET": "all"}),
    (11, "END STEP", 7, {}),
]
parameters = [
    (block, position, name, value)
    for block, _, _, named in blocks
    for position, (name, value) in enumerate(named.items(), 1)
]
supports = [(1, 1, 3), (2, 2, 3), (3, 3, 3), (4, 3, 3)]  # the root may contract freely

model = {
    "blocks": pd.DataFrame([block[:3] for block in blocks], columns=["_block", "keyword", "parent"]),
    "block_parameters": pd.DataFrame(parameters, columns=["_block", "position", "name", "value"]),
    "NODE/card1": pd.DataFrame(nodes).assign(NID=range(1, len(nodes) + 1), _block=1),
    "ELEMENT/C3D8": pd.DataFrame(elements).assign(_block=2),
    "ELASTIC/card1": pd.DataFrame([{"E": 200000.0, "NU": 0.3, "_block": 4}]),
    "BOUNDARY/card1": pd.DataFrame(supports, columns=["NID", "DOF1", "DOF2"]).assign(_block=6),
    "CLOAD/card1": pd.DataFrame({"NID": tip, "DOF": 3, "MAGNITUDE": force / 4, "_block": 9}),
    "NODE_PRINT/card1": pd.DataFrame([{"VAR1": "U", "_block": 10}]),
}
for name, frame in model.items():
    path = Path(sys.argv[1], f"{name}.parquet")
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_parquet(path)
