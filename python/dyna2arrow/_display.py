"""Shows decks, tables and reports in a terminal and in a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa

Rows = Sequence[Sequence[str]]

TABLE_COLUMNS = ("table", "rows", "columns")
_MOST_ROWS = 60
_MOST_FIELDS = 12


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def table_rows(tables: Mapping[str, pa.Table]) -> Rows:
    """Gives each table's name, length and fields."""
    rows = []
    for name, table in tables.items():
        fields = [column for column in table.column_names if not column.startswith("_")]
        shown = fields if len(fields) <= _MOST_FIELDS else [*fields[: _MOST_FIELDS - 2], "...", fields[-1]]
        rows.append((name, f"{table.num_rows:,}", " ".join(shown)))
    return rows


def text(title: str, columns: Sequence[str], rows: Rows) -> str:
    if not rows:
        return title
    shown = [columns, *rows[:_MOST_ROWS]]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in shown]
    if len(rows) > _MOST_ROWS:
        lines.append(f"... and {len(rows) - _MOST_ROWS:,} more")
    return "\n  ".join([title, *lines])


def html(title: str, columns: Sequence[str], rows: Rows) -> str:
    from html import escape

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    heading = f"<p><strong>{escape(title)}</strong></p>"
    if not rows:
        return heading
    table = (
        f"<table><thead>{line('th', columns)}</thead><tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"
    )
    return f'{heading}<div style="max-height:30em;overflow:auto">{table}</div>'
