"""The data source and the export on real local Spark, and Spark as a reader and writer of table files."""

import shutil

import duckdb
import pytest
from command import BEAM, BINARY, DATA, PANEL, changed_lines, export, import_tree, run, table_files
from pyarrow import parquet

import dyna2arrow.spark
from dyna2arrow import DeckError


def write_run(folder, number):
    """Writes the panel with a modulus of its own, which in every fifth run is a parameter."""
    text = PANEL.read_text().replace("210000.0", "&modulus" if number % 5 == 0 else f"{200000 + number}.0")
    folder.mkdir(parents=True)
    (folder / "main.k").write_text(text.replace("*PARAMETER\n", f"*PARAMETER\nR modulus {200000 + number:10}\n"))
    shutil.copy(DATA / "mesh.k", folder)


def study(folder, runs, broken=False):
    for number in range(runs):
        write_run(folder / f"run{number:02}", number)
    if broken:
        (folder / "torn").mkdir()
        (folder / "torn/main.k").write_text("*KEYWORD\n*INCLUDE\nmain.k\n*END\n")
    return f"{folder}/*/main.k"


def source(spark, table, **options):
    return spark.read.format("dyna2arrow").option("table", table).options(**options)


def test_fifty_decks_agree_with_duckdb(spark, tmp_path):
    decks = study(tmp_path / "runs", 50)
    frame = source(spark, "MAT_ELASTIC/card1").load(decks)
    rows = frame.selectExpr("*", "spark_partition_id() AS task").orderBy("_deck", "MID").collect()
    assert len({row.task for row in rows}) == len({(row.task, row._deck) for row in rows}) == 50
    assert [row.E for row in rows if row.MID == 1] == [200000 + number for number in range(50)]
    assert sum(row.E_text == "&modulus" for row in rows) == 10

    run(BINARY, "export", *sorted(tmp_path.glob("runs/*/main.k")), "-o", tmp_path / "tables")
    glob = f"{tmp_path}/tables/*/MAT_ELASTIC/card1.parquet"
    found = duckdb.read_parquet(glob, union_by_name=True, filename=True).order("filename, MID")
    columns = [column for column in found.columns if column != "filename"]
    assert [tuple(row[column] for column in columns) for row in rows] == found.select(*columns).fetchall()


def test_a_broken_deck_fails_by_name_or_is_skipped_or_reported(spark, tmp_path):
    decks = study(tmp_path, 1, broken=True)
    with pytest.raises(Exception, match="torn/main.k"):
        source(spark, "PART/card2").load(decks).collect()
    assert [row.PID for row in source(spark, "PART/card2", onError="skip").load(decks).collect()] == [1, 2]
    *good, bad = source(spark, "PART/card2", onError="report").load(decks).collect()
    assert [(row.PID, row._error) for row in good] == [(1, None), (2, None)]
    assert (bad.PID, bad._deck) == (None, str(tmp_path / "torn/main.k"))
    assert "include" in bad._error


def test_cells_outside_the_schema_are_kept_and_a_deck_may_lack_the_table(spark, tmp_path):
    (tmp_path / "a.inp").write_text(BEAM.read_text().replace("210000., 0.3", "210000., 0.3, 20., 7.5"))
    (tmp_path / "b.inp").write_text("*HEADING\nNo materials\n")
    (row,) = source(spark, "ELASTIC/card1").load([str(tmp_path / "a.inp"), str(tmp_path / "b.inp")]).collect()
    assert (row.E, row.TEMP, row._extra) == (210000, 20, {"FV1": "7.5"})


def test_export_on_the_executors(spark, tmp_path):
    decks = study(tmp_path / "runs", 2, broken=True)
    with pytest.raises(DeckError, match=r"(?s)1 of 3 decks.*torn/main.k"):
        dyna2arrow.spark.export(spark, decks, tmp_path / "tables")
    done = dyna2arrow.spark.export(spark, decks, tmp_path / "tables", on_error="report", force=True).collect()
    assert [row.folder for row in done] == [str(tmp_path / "tables/run00"), str(tmp_path / "tables/run01"), None]
    assert [row.error is None for row in done] == [True, True, False]
    assert import_tree(done[1].folder, tmp_path / "again").read_bytes() == (tmp_path / "runs/run01/main.k").read_bytes()


@pytest.mark.parametrize("deck", [PANEL, BEAM], ids=lambda path: path.name)
def test_spark_reads_every_table(spark, tmp_path, deck):
    files = table_files(export(deck, tmp_path / "tables", "--model"))
    assert {"blocks", "raw", "derived/elements", "NODE/card1"} < files.keys()
    for name, path in files.items():
        assert spark.read.parquet(str(path)).toArrow().to_pylist() == parquet.read_table(path).to_pylist(), name


def test_tables_that_spark_rewrote_import(spark, tables, tmp_path):
    for name in ("NODE/card1", "SECTION_SHELL/card2", "MAT_ELASTIC/card1", "blocks", "comments", "raw"):
        path = tables / f"{name}.parquet"
        frame = spark.read.parquet(str(path.rename(tmp_path / f"{name.replace('/', '-')}.parquet")))
        if name == "MAT_ELASTIC/card1":
            frame = frame.replace(210000.0, 205000.0, "E")
        frame.repartition(3).write.parquet(str(path))
    removed, added = changed_lines(DATA, import_tree(tables, tmp_path / "new").parent)
    assert len(removed) == 1 and added == [removed[0].replace("210000", "205000")]
