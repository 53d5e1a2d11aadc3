"""Reads the sample, thickens its sheet and writes a deck that differs in that one line."""

import dyna2arrow

deck = dyna2arrow.read("testdata/bracket/main.k")
rows = deck["SECTION_SHELL"]["card2"].to_pylist()
rows[0].update(T1=1.5, T2=1.5, T3=1.5, T4=1.5)
deck["SECTION_SHELL"]["card2"] = rows
deck.write("thicker/")
