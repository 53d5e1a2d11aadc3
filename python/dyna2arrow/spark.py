"""Decks on Spark: a data source, and an export that runs on the executors.

    dyna2arrow.spark.register(spark)
    spark.read.format("dyna2arrow").option("table", "MAT_ELASTIC/card1").load("/data/runs/*/main.k")

Every executor needs this package, and the decks at the same paths as the driver.
"""

from __future__ import annotations

import functools
import json
import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema
from pyspark.sql.types import StructType

from . import _spark_schema
from ._command import DeckError, StrPath, describe, flags, run
from ._deck import Dialect, read
from ._spark_paths import find_decks, folder_names, local
from ._spark_schema import DECK, ERROR, EXTRA
from ._tables import DERIVED

__all__ = ["export", "register"]

_OPTIONS = "table onError dialect encoding includeDirs includes schemaFile strict series path paths"
_CHOICES = {
    "onError": ("fail", "skip", "report"),
    "dialect": ("lsdyna", "abaqus"),
    "includes": ("true", "false"),
    "strict": ("true", "false"),
}


def register(spark: SparkSession) -> None:
    """Makes format("dyna2arrow") known to a session."""
    spark.dataSource.register(_Source)


def export(
    spark: SparkSession,
    decks: StrPath | Sequence[StrPath],
    output: StrPath,
    *,
    on_error: Literal["fail", "report"] = "fail",
    format: Literal["parquet", "feather"] = "parquet",
    compression: str | None = None,
    dialect: Dialect | None = None,
    encoding: str | None = None,
    include_dirs: Sequence[StrPath] = (),
    includes: bool = True,
    schema: StrPath | None = None,
    model: bool = False,
    strict: bool = False,
    verify: bool = False,
    force: bool = False,
) -> DataFrame:
    """Exports each deck that the globs match to a table folder under output, in one task for each deck.

    It runs at once, and returns a row for each deck: deck, folder, warnings and error. A broken deck
    does not stop the others; when all have been tried, DeckError names it, unless on_error is "report".
    The other arguments are the flags of `dyna2arrow export`.
    """
    if on_error not in ("fail", "report"):
        raise ValueError(f"on_error is 'fail' or 'report', not {on_error!r}")
    paths = find_decks(decks)
    jobs = [(deck, os.path.join(local(output), name)) for deck, name in zip(paths, folder_names(paths), strict=True)]
    arguments = flags(format=format, compression=compression, dialect=dialect, encoding=encoding, model=model)
    arguments += flags(I=[local(path) for path in _listed(include_dirs)], no_includes=not includes)
    arguments += flags(schema=schema and local(schema), strict=strict, verify=verify, force=force)
    task = functools.partial(_export_one, jobs, arguments)
    columns = "deck string, folder string, warnings array<string>, error string"
    rows = spark.range(len(jobs), numPartitions=len(jobs)).mapInArrow(task, columns).toArrow()
    errors = [row["error"] for row in rows.to_pylist() if row["error"]]
    if errors and on_error == "fail":
        raise DeckError("\n  ".join([f"{len(errors)} of {len(jobs)} decks were not exported:", *errors]))
    return spark.createDataFrame(rows, columns)


def _listed(paths: StrPath | Sequence[StrPath]) -> Sequence[StrPath]:
    return [paths] if isinstance(paths, (str, os.PathLike)) else paths


def _export_one(
    jobs: list[tuple[str, str]], arguments: list[str], numbers: Iterator[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    text = pa.string()
    schema = pa.schema({"deck": text, "folder": text, "warnings": pa.list_(text), "error": text})
    for deck, folder in (jobs[number] for batch in numbers for number in batch.column(0).to_pylist()):
        warnings: list[str] = []
        row = {"deck": deck, "folder": folder, "warnings": warnings, "error": None}
        try:
            run("export", [*arguments, *flags(o=folder, j=_task_cores())], [deck], warn=warnings.append)
        except DeckError as error:
            row.update(folder=None, error=_naming(deck, error))
        yield pa.RecordBatch.from_pylist([row], schema)


def _task_cores() -> int:
    """Spark runs a task on every core, so a parse keeps to the cores of its task (spark.task.cpus)."""
    from pyspark import TaskContext

    task = TaskContext.get()
    return max(1, int(task.cpus())) if task else 1


def _naming(deck: str, error: Exception) -> str:
    return str(error) if deck in str(error) else f"{deck}: {error}"


class _Source(DataSource):
    @classmethod
    def name(cls) -> str:
        return "dyna2arrow"

    def schema(self) -> StructType:
        request = _Request.of(self.options)
        fields = [*request.fields, pa.field(DECK, pa.string())]
        if request.on_error == "report":
            fields.append(pa.field(ERROR, pa.string()))
        return from_arrow_schema(pa.schema(fields))

    def reader(self, schema: StructType) -> DataSourceReader:
        request = _Request.of(self.options)
        if request.on_error == "report" and ERROR not in schema.names:
            raise DeckError(f"onError=report needs the string column {ERROR} in the schema")
        return _Reader(request, to_arrow_schema(schema))


@dataclass
class _Request:
    """The options of a read, checked. A dialect of None means that the table is the same in both."""

    table: str
    decks: list[str]
    on_error: str
    dialect: str | None
    fields: list[pa.Field]
    reading: dict[str, Any]

    @classmethod
    def of(cls, given: Mapping[str, str]) -> _Request:
        options = _checked(given)
        named = json.loads(options.get("paths", "[]")) + ([options["path"]] if "path" in options else [])
        table, decks = options["table"], find_decks(named)
        reading = {
            "dialect": options.get("dialect"),
            "encoding": options.get("encoding"),
            "include_dirs": [local(path) for path in options.get("includeDirs", "").split(",") if path],
            "includes": options.get("includes") != "false",
            "schema": local(options["schemaFile"]) if "schemaFile" in options else None,
            "strict": options.get("strict") == "true",
            "model": table.lower() in _spark_schema.MODEL_TABLES,
        }
        if "/" not in table or table.lower().startswith(DERIVED + "/"):
            dialect, fields = None, _spark_schema.fixed_fields(table.lower())
        else:
            dialect, fields = _card_columns(table, decks, options)
            fields.append(pa.field(EXTRA, pa.map_(pa.string(), pa.string())))
        return cls(table, decks, options.get("onError", "fail"), dialect, fields, reading)


def _checked(given: Mapping[str, str]) -> dict[str, str]:
    """Returns the options under their documented names; Spark ignores their case."""
    known = {name.lower(): name for name in _OPTIONS.split()}
    if unknown := [name for name in given if name.lower() not in known]:
        raise DeckError(f"unknown option {', '.join(unknown)}: the options are {', '.join(known.values())}")
    options = {known[name.lower()]: value for name, value in given.items()}
    if "table" not in options:
        raise DeckError('name the table to read, as in .option("table", "MAT_ELASTIC/card1")')
    for name in _CHOICES.keys() & options.keys():
        options[name] = options[name].lower()
        if options[name] not in _CHOICES[name]:
            raise DeckError(f"option {name} is one of {', '.join(_CHOICES[name])}, not {options[name]}")
    if not options.get("series", "1").isdecimal():
        raise DeckError(f"option series is a number of columns, not {options['series']}")
    return options


def _card_columns(table: str, decks: list[str], options: dict[str, str]) -> tuple[str, list[pa.Field]]:
    """Returns the dialect that a card's table belongs to, and its columns there."""
    series = int(options.get("series", 0)) or None
    schema_file = local(options["schemaFile"]) if "schemaFile" in options else None
    inp = all(deck.lower().endswith((".inp", ".inp.gz")) for deck in decks)
    dialects = [options["dialect"]] if "dialect" in options else ["abaqus", "lsdyna"] if inp else ["lsdyna", "abaqus"]
    for dialect in dialects:
        if fields := _spark_schema.card_fields(table, dialect, schema_file, series):
            return dialect, fields
    keyword, _, card = table.partition("/")
    try:
        tables = [name for found in describe(keyword, schema_file) for name in found["tables"]]
    except DeckError:
        if options.get("dialect") != "abaqus" or card != "card1":
            raise
        tables = []
    if options.get("dialect") == "abaqus" and (card == "generic" or (card == "card1" and not tables)):
        return "abaqus", _spark_schema.generic_fields(series)
    raise DeckError(f"there is no table {table}: `dyna2arrow keywords {keyword}` lists {', '.join(tables) or 'none'}")


class _Reader(DataSourceReader):
    def __init__(self, request: _Request, schema: pa.Schema) -> None:
        self._request = request
        self._schema = schema

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(deck) for deck in self._request.decks]

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        deck = partition.value
        try:
            batches = self._batches(deck)
        except DeckError as error:
            message = _naming(deck, error)
            if self._request.on_error == "fail":
                raise DeckError(message) from None
            logging.getLogger("dyna2arrow").warning("skipped %s", message)
            if self._request.on_error == "report":
                one_row = pa.record_batch({DECK: [deck]})
                yield _spark_schema.fit(one_row, self._schema, {DECK: deck, ERROR: message})
            return
        for batch in batches:
            yield _spark_schema.fit(batch, self._schema, {DECK: deck})

    def _batches(self, path: str) -> list[pa.RecordBatch]:
        request = self._request
        with read(path, threads=_task_cores(), **request.reading) as deck:
            if request.table not in deck.tables:
                return []
            if request.dialect not in (None, deck.dialect):
                raise DeckError(
                    f"its dialect is {deck.dialect}, but {request.table} has the columns of {request.dialect}: "
                    "read each dialect on its own, with the option dialect"
                )
            return list(deck.tables[request.table].to_batches())
