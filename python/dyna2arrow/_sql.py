"""DuckDB queries over a deck's tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa


def query(tables: Mapping[str, pa.Table], sql: str, parameters: object) -> pa.Table:
    """Runs a query in which the table "NODE/card1" is also NODE.card1."""
    import pyarrow as pa

    try:
        import duckdb
    except ImportError as error:
        raise ImportError("Deck.sql needs DuckDB: pip install duckdb") from error

    with duckdb.connect() as connection:
        for name, table in tables.items():
            connection.register(name, table)
            keyword, _, card = name.rpartition("/")
            if keyword:
                schema = _quote(keyword)
                connection.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
                connection.execute(f"CREATE VIEW memory.{schema}.{_quote(card)} AS FROM {_quote(name)}")
        return pa.table(connection.sql(sql, params=parameters))


def _quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
