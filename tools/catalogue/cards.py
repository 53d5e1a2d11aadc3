"""Settles repetition, and drops the cards whose place in a block is not certain.

The package lists conditional, counted and alternative cards one after another,
as if each came once. Read that way, a value could land in the wrong column. So a
layout ends before the first such card; a block that goes on then has surplus
lines and stays raw.
"""

from dataclasses import replace

from layout import Card, Layout, Occurs
from rules import LAST_CARD_REPEATS, ONE_LINE_RECORDS, SURE_CARDS


def settle(layout: Layout) -> None:
    cards = layout.cards
    while cards and not cards[-1].fields and cards[-1].occurs is Occurs.ONCE:
        cards.pop()
    sure = min(sure_by_rule(layout), sure_by_shape(cards))
    layout.cut = sure < len(cards)
    del cards[sure:]
    if layout.cut or not cards:
        return
    last = cards[-1]
    if len(cards) == 1 and (last.occurs is Occurs.TO_THE_END or ONE_LINE_RECORDS.fullmatch(layout.name)):
        layout.many = True
        cards[0] = replace(last, occurs=Occurs.ONCE)
    elif len(cards) > 1 and LAST_CARD_REPEATS.fullmatch(layout.name):
        cards[-1] = replace(last, occurs=Occurs.TO_THE_END)


def sure_by_rule(layout: Layout) -> int:
    counts = [n for n, names in SURE_CARDS.items() if names.fullmatch(layout.name)]
    return min(counts, default=len(layout.cards))


def sure_by_shape(cards: list[Card]) -> int:
    for i, card in enumerate(cards):
        later = cards[i + 1 :]
        if not card.fields:
            return i
        if card.occurs is Occurs.UNKNOWN or (later and card.occurs is not Occurs.ONCE):
            return i
        if any(alike(card, other) for other in later):
            return max(i, 1)
    return len(cards)


def alike(a: Card, b: Card) -> bool:
    """Reports whether two cards look like alternatives, or like turns of a loop."""
    first, second = a.names(), b.names()
    if not first or not second:
        return False
    shared = len(set(first) & set(second))
    return first[0] == second[0] or 2 * shared > max(len(first), len(second))
