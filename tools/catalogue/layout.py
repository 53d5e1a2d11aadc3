"""The facts of a keyword's layout, and their text in the declaration language."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto


@dataclass(frozen=True)
class Field:
    """One field of a card. An unused one has no name."""

    name: str
    type: str
    width: int
    default: str = ""
    refers: str = ""
    defines: str = ""

    def text(self) -> str:
        width = "" if self.width == 10 else str(self.width)
        if not self.name:
            return f"_:{width}" if width else "_"
        marks = zip("=>!", (self.default, self.refers, self.defines), strict=True)
        tail = "".join(mark + value for mark, value in marks if value)
        return f"{self.name}:{self.type}{width}{tail}"


class Occurs(Enum):
    """How often a card occurs in an entry."""

    ONCE = auto()
    TO_THE_END = auto()
    # A count or a value decides, by a rule that the catalogue does not have.
    UNKNOWN = auto()


@dataclass(frozen=True)
class Card:
    """One line of an entry."""

    fields: tuple[Field, ...]
    occurs: Occurs = Occurs.ONCE

    def names(self) -> tuple[str, ...]:
        return tuple(f.name for f in self.fields if f.name)

    def shape(self) -> tuple[tuple[str, int], ...]:
        """What two cards must share to be the same card."""
        return tuple((f.name, f.width) for f in self.fields if f.name)

    def with_field(self, index: int, new: Field) -> "Card":
        fields = (*self.fields[:index], new, *self.fields[index + 1 :])
        return replace(self, fields=fields)

    def line(self, table: str) -> str:
        return f"card {table}: " + " ".join(f.text() for f in self.fields)


@dataclass
class Layout:
    """A keyword. An option adds a card before the others, or is plain and adds none."""

    name: str
    cards: list[Card]
    before: dict[str, list[Card]] = field(default_factory=dict)
    plain: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)
    many: bool = False
    # Set when cards were dropped from the tail because their rule is unknown.
    cut: bool = False

    def shape(self) -> tuple[tuple[tuple[str, int], ...], ...]:
        return tuple(card.shape() for card in self.cards)

    def text(self) -> str:
        lines = ["kind catalogue"]
        if self.aliases:
            lines.append("alias " + " ".join(sorted(self.aliases)))
        if self.before or self.plain:
            options = [*sorted(self.plain), "|".join(sorted(self.before))]
            lines.append("options " + " ".join(options).strip())
        if self.many:
            lines.append("entries many")
        lines += option_lines(self.before)
        for number, card in enumerate(self.cards, 1):
            line = card.line(f"card{number}")
            repeats = card.occurs is Occurs.TO_THE_END
            lines += ["list", " " + line, "end"] if repeats else [line]
        if self.cut:
            lines.append("# cut")
        return "\n ".join([f"keyword {self.name}", *lines]) + "\n"


TITLE = Card((Field("TITLE", "t", 80),))
TITLE_GROUP = f"group title\n if opt(TITLE)\n  {TITLE.line('title')}\n end\n"


def option_lines(options: dict[str, list[Card]]) -> list[str]:
    """ID and TITLE share a table where both bring the same card."""
    by_card: dict[Card, list[str]] = {}
    for option, (card,) in sorted(options.items()):
        by_card.setdefault(card, []).append(option)
    lines = []
    for card, names in by_card.items():
        if (card, names) == (TITLE, ["TITLE"]):
            lines.append("use title")
        else:
            condition = " || ".join(f"opt({name})" for name in names)
            lines += [f"if {condition}", " " + card.line(names[0].lower()), "end"]
    return lines
