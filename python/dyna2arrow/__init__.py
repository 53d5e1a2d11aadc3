"""LS-DYNA and Abaqus decks as Arrow tables, and back, byte for byte.

    deck = dyna2arrow.read("car.k")
    nodes = deck["NODE"]["card1"]            # a pyarrow.Table
    deck["NODE"]["card1"] = edited_nodes     # from pyarrow, pandas or Polars
    deck.write("new.k")

The dyna2arrow command does all parsing and writing. For Spark, see dyna2arrow.spark.
"""

from ._command import DeckError, DeckWarning
from ._deck import Deck, read
from ._report import Report
from ._tables import Tables

__all__ = ["Deck", "DeckError", "DeckWarning", "Report", "Tables", "read"]
__version__ = "0.1.0"
