"""Reads names, types, widths, defaults and links out of ansys-dyna-core."""

import importlib
import importlib.metadata
import re
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any

from layout import TITLE, Card, Field, Layout, Occurs

PACKAGE = "ansys-dyna-core"
VERSION = "0.12.1"
REST_OF_LINE = 0

KINDS = {
    "NODE": "node",
    "ELEMENT_BEAM": "beam",
    "ELEMENT_SHELL": "shell",
    "ELEMENT_SOLID": "solid",
    "MAT": "material",
    "SECTION": "section",
    "HOURGLASS": "hourglass",
    "PART": "part",
    "DEFINE_CURVE": "curve",
    "DEFINE_CURVE_OR_TABLE": "curve",
    "DEFINE_BOX": "box",
    "DEFINE_COORDINATE_SYSTEM": "coordinate_system",
    "DEFINE_VECTOR": "vector",
    "DEFINE_TRANSFORMATION": "transformation",
    "SET_BEAM": "beam_set",
    "SET_DISCRETE": "discrete_set",
    "SET_NODE": "node_set",
    "SET_PART": "part_set",
    "SET_SEGMENT": "segment_set",
    "SET_SOLID": "solid_set",
}


def layouts() -> dict[str, Layout]:
    """Returns every keyword as the package lays it out, uncorrected."""
    found = importlib.metadata.version(PACKAGE)
    if found != VERSION:
        raise SystemExit(f"need {PACKAGE} {VERSION}, found {found}")
    warnings.simplefilter("ignore")
    classes = importlib.import_module("ansys.dyna.core").keywords
    mapping = importlib.import_module("ansys.dyna.core.keywords.keyword_classes.type_mapping")
    result = {}
    for name, class_name in sorted(mapping.TypeMapping.items()):
        if " " not in name:
            result[name[1:]] = layout_of(name[1:], getattr(classes, class_name)())
    return result


def layout_of(name: str, keyword: Any) -> Layout:
    links = {f: KINDS.get(kind.name, "") for f, kind in keyword._link_fields.items()}
    layout = Layout(name, [])
    for card in keyword._cards:
        if type(card).__name__ != "OptionCardSet":
            layout.cards += cards_of(card, links)
        elif card.option_spec.name in ("TITLE", "ID"):
            cards = [c for part in card._cards for c in cards_of(part, links)]
            is_title = [f.type for c in cards for f in c.fields] == ["t"]
            layout.before[card.option_spec.name] = [TITLE] if is_title else cards
    return layout


def cards_of(card: Any, links: dict[str, str]) -> list[Card]:
    kind = type(card).__name__
    if kind not in ("Card", "TableCard", "SeriesCard"):
        return [Card((), Occurs.UNKNOWN)]
    occurs = Occurs.ONCE if kind == "Card" else Occurs.TO_THE_END
    if card._active_func or getattr(card, "_bounded", False):
        occurs = Occurs.UNKNOWN
    if kind != "SeriesCard":
        return [Card(fields_of(card._schema.fields, links), occurs)]
    if card._type not in (int, float):
        return [Card((), Occurs.UNKNOWN)]
    stem, letter = column_name(card._name), "i" if card._type is int else "r"
    numbers = range(1, card._fields_per_card + 1)
    fields = (Field(f"{stem}{n}", letter, card._element_width) for n in numbers)
    return [Card(tuple(fields), occurs)]


def fields_of(schemas: Iterable[Any], links: dict[str, str]) -> tuple[Field, ...]:
    fields: list[Field] = []
    seen: Counter[str] = Counter()
    column = 0
    for schema in schemas:
        if schema.offset > column:
            fields.append(Field("", "r", schema.offset - column))
        column = max(column, schema.offset) + schema.width
        name = column_name(schema.display_name or schema.name)
        seen[name] += 1
        if name and seen[name] > 1:
            name += f"_{seen[name]}"
        letter = {int: "i", float: "r"}.get(schema.type, "t")
        if name == "HEADING":
            letter = "t"
        refers = links.get(schema.name, "") if letter == "i" else ""
        default = default_text(schema.default)
        width = REST_OF_LINE if letter == "t" and column > 80 else schema.width
        fields.append(Field(name, letter, width, default, refers))
    while fields and not fields[-1].name:
        fields.pop()
    return tuple(fields)


def column_name(label: str) -> str:
    """Takes the first of "QR/IRID", and gives "" for an unused field."""
    first = re.split(r"/| or ", label.strip("/ "))[0].upper()
    name = re.sub(r"[^A-Z0-9]+", "_", first).strip("_")
    if re.fullmatch(r"(UNUSED|NOT_?USED|BLANK)_?\d*", name):
        return ""
    # The ending _text marks the sibling of a number column.
    return re.sub(r"_TEXT$", "TEXT", name)


def default_text(value: object) -> str:
    if isinstance(value, str):
        return value if re.fullmatch(r"[\w.+-]+", value) else ""
    if isinstance(value, int | float) and value:
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.12g}")
    return ""
