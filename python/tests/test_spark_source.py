"""The data source's schemas, options and paths, called as Spark calls them but without its start-up time."""

import pyarrow as pa
import pytest
from command import BEAM, BINARY, PANEL, run

import dyna2arrow
from dyna2arrow._spark_paths import find_decks, folder_names
from dyna2arrow.spark import _Source


def load(deck, table, **options):
    source = _Source({"path": str(deck), "table": table, **options})
    reader = source.reader(source.schema())
    return pa.Table.from_batches([batch for part in reader.partitions() for batch in reader.read(part)])


@pytest.mark.parametrize("path", [PANEL, BEAM], ids=lambda path: path.name)
def test_every_table_of_a_deck_fits_its_schema(path):
    for name, table in dyna2arrow.read(path, model=True).tables.items():
        if table.num_rows:
            assert load(path, name).select(table.column_names).to_pylist() == table.to_pylist(), name


def test_the_schema_does_not_depend_on_the_deck():
    assert load(PANEL, "NODE/card1").column_names == [
        *("NID", "X", "Y", "Z", "TC", "RC", "NID_text", "X_text", "Y_text", "Z_text", "TC_text", "RC_text"),
        *("_block", "_entry", "_line", "_extra", "_deck"),
    ]


@pytest.mark.parametrize(
    ("table", "options", "last", "absent"),
    [
        ("ELEMENT/C3D20R", {}, "N20", "N21"),
        ("ELEMENT/S3", {}, "N3", "N4"),
        ("ELEMENT/U1", {"series": "40"}, "N40", "N41"),
        ("NSET/card1", {}, "ID16", "ID17"),
        ("ELASTIC/card1", {"series": "2"}, "FV2", "FV3"),
        ("SPRING/card1", {}, "C16", "C17"),
        ("ELASTIC/generic", {"dialect": "abaqus"}, "C16", "C17"),
        ("MY_OWN_KEYWORD/card1", {"dialect": "abaqus"}, "C16", "C17"),
    ],
)
def test_abaqus_series(table, options, last, absent):
    names = _Source({"path": str(BEAM), "table": table, **options}).schema().names
    assert last in names and absent not in names


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": "MAT_ELASTC/card1"}, "MAT_ELASTIC"),
        ({"table": "PART/card9"}, "lists PART/card1, PART/card2"),
        ({"table": "NODE"}, "give KEYWORD/card"),
        ({"onError": "ignore"}, "one of fail, skip, report"),
        ({"onErorr": "skip"}, "unknown option onErorr"),
        ({"path": "s3://bucket/main.k"}, "every executor has mounted"),
        ({"path": f"{PANEL}.absent*"}, "no deck matches"),
        ({"path": f"{PANEL.parent}/[pb]*"}, "beam.inp: its dialect is abaqus"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(dyna2arrow.DeckError, match=message):
        load(PANEL, **{"table": "NODE/card1", **options})


def test_a_deck_is_found_once_by_path_or_uri():
    assert find_decks([PANEL, f"file://{PANEL.parent}/p*.k"]) == [str(PANEL)]


@pytest.mark.parametrize(
    ("decks", "names"),
    [
        (["runs/a/main.k", "runs/b/c/main.k"], ["a", "b_c"]),
        (["runs/a.k", "runs/A.key", "runs/b/a.k"], ["a", "A-2", "b_a"]),
    ],
)
def test_folders_are_named_as_the_command_names_them(tmp_path, decks, names):
    paths = [tmp_path / deck for deck in decks]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("*KEYWORD\n*END\n")
    assert folder_names([str(path) for path in paths]) == names
    run(BINARY, "export", *paths, "-o", tmp_path / "tables")
    assert {path.name for path in (tmp_path / "tables").iterdir()} == set(names)
