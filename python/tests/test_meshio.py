"""Nodes and connectivity agree with meshio, an independent reader of Abaqus meshes."""

import io
import re

import numpy as np
import outside
import pytest
from command import BEAM, content, export
from meshio.abaqus import read as meshio_read
from pyarrow import parquet


def rows(tables, name):
    return parquet.read_table(tables / f"{name}.parquet").to_pandas()


def mesh_blocks(tables, folder):
    """Returns the rows of each block of a keyword, in deck order."""
    frames = [parquet.read_table(path).to_pandas() for path in tables.glob(f"{folder}/*.parquet")]
    return [block for _, block in sorted((n, block) for frame in frames for n, block in frame.groupby("_block"))]


def beyond_meshio(tables, nodes, elements):
    """Names what meshio is known to misread in this deck, if anything."""
    if len(rows(tables, "files")) > 1:
        return "it includes files"
    if len(nodes) != 1:
        return "meshio keeps one *NODE block"
    comments = rows(tables, "comments")
    for block in [*nodes, *elements]:
        inside = comments[comments["_block"] == block["_block"].iloc[0]]
        if (inside["_line"] < block["_line"].max()).any():
            return "meshio ends a block at a comment"
    return None


@pytest.mark.parametrize("deck", [pytest.param(BEAM, id=BEAM.name), *outside.abaqus(12), *outside.calculix(25)])
def test_nodes_and_connectivity_agree_with_meshio(tmp_path, deck):
    tables = export(deck, tmp_path / "tables")
    nodes, elements = mesh_blocks(tables, "NODE"), mesh_blocks(tables, "ELEMENT")
    if reason := beyond_meshio(tables, nodes, elements):
        pytest.skip(reason)
    # meshio fails on many valid sets, which are no part of the comparison, and passes over unknown keywords.
    text = re.sub(r"(?im)^\*(NSET|ELSET)\b", "*UNKNOWN", content(deck).decode("latin-1"))
    try:
        mesh = meshio_read(io.StringIO(text, newline=None))
    except Exception:  # noqa: BLE001 (it fails in many ways)
        assert deck != BEAM
        pytest.skip("meshio cannot read it")

    ours = nodes[0][["X", "Y", "Z", "NX", "NY", "NZ"]].to_numpy()
    width = mesh.points.shape[1]
    np.testing.assert_array_equal(ours[:, :width], mesh.points)
    assert np.isnan(ours[:, width:]).all()

    labels = nodes[0]["NID"].to_numpy()
    cells = [block.data for block in mesh.cells if len(block.data)]
    assert len(elements) == len(cells)
    for block, positions in zip(elements, cells, strict=True):
        np.testing.assert_array_equal(block.filter(regex=r"^N\d+$").to_numpy(), labels[positions])
