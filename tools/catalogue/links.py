"""Marks the fields that define IDs, and keeps only the references that are sure.

A wrong mark makes `check` report a fault in a sound deck, so doubt means no mark.
"""

import re
from dataclasses import replace

from layout import Card, Field, Layout

# The keywords whose first field defines an ID: name, field, kind.
DEFINITIONS = (
    (r"MAT_THERMAL_.*", "T?MID", "thermal_material"),
    (r"MAT_(?!ADD_|NONLOCAL).*", "MID", "material"),
    (r"EOS_.*", "EOSID", "eos"),
    (r"SECTION_.*", "SECID", "section"),
    (r"DEFINE_CURVE_(?!FEEDBACK).*", "LCID", "curve"),
    (r"DEFINE_TABLE_.*", "TBID", "curve"),
    (r"DEFINE_BOX_.*", "BOXID", "box"),
)

# What a field must be called for the package's link to be believed.
PLAUSIBLE = {
    "node": r"[A-Z]{0,3}(NID|NODE).*|N\d|ID\d",
    "part": r"[A-Z]?PID.?|PARTID",
    "material": r"MID|MATID",
    "section": r"SECID",
    "curve": r".*(LC|CURVE|TB|TAB).*",
    "box": r".*BOX.*",
    "coordinate_system": r"CID.?|COORDID",
    "vector": r"V.*ID",
    "transformation": r"TR.*ID",
    "node_set": r".*NSID.*|NSET.*|ID\d",
    "part_set": r".*PSID.*|PSET.*",
    "segment_set": r"(SSID|SGSID|SEGSID).*",
    "solid_set": r"HSID",
    "beam_set": r"BSID",
    "beam": r"EID\d?",
    "shell": r"EID\d?",
    "solid": r"EID\d?",
}

# These solvers number their own nodes, parts and materials.
OWN_IDS = re.compile(r"(ICFD|MESH|CESE|DUALCESE|CHEMISTRY|IGA|LSO|BATTERY)_.*")
# A field such as STYPE lets an ID beside it be a part, a set or something else.
SELECTOR = re.compile(r".*(TYP|ISET|FSET).*")


def mark(layout: Layout) -> None:
    layout.cards = [checked(card, layout.name) for card in layout.cards]
    if not layout.cards:
        return
    card = layout.cards[0]
    for names, field, kind in DEFINITIONS:
        if re.fullmatch(names, layout.name) and re.fullmatch(field, card.fields[0].name):
            first = replace(card.fields[0], type="i", refers="", defines=kind)
            layout.cards[0] = card.with_field(0, first)
            return


def checked(card: Card, keyword: str) -> Card:
    only_curves = bool(OWN_IDS.fullmatch(keyword)) or any(SELECTOR.fullmatch(name) for name in card.names())

    def sure(field: Field) -> bool:
        if only_curves and field.refers != "curve":
            return False
        return bool(re.fullmatch(PLAUSIBLE.get(field.refers, ""), field.name))

    fields = (f if sure(f) else replace(f, refers="") for f in card.fields)
    return replace(card, fields=tuple(fields))
