"""Reading a deck, and all that can be done with one."""

from __future__ import annotations

import contextlib
import importlib
import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _display, _sql
from ._command import DeckError, StrPath, describe, flags, run, warn_caller
from ._folder import Folder
from ._parameters import Parameters, Value
from ._report import Report
from ._tables import DERIVED, Tables, match

if TYPE_CHECKING:
    import pyarrow as pa

Dialect = Literal["lsdyna", "abaqus"]


def read(
    path: StrPath,
    *,
    dialect: Dialect | None = None,
    encoding: str | None = None,
    include_dirs: Sequence[StrPath] = (),
    includes: bool = True,
    schema: StrPath | None = None,
    model: bool = False,
    strict: bool = False,
    threads: int | None = None,
) -> Deck:
    """Reads a deck with its includes, or a table folder. Nothing done to the result changes them.

    Args:
        path: The deck's main file, or a table folder.
        dialect: Told from the content if not given. A table folder needs it only if it has no manifest.
        encoding: The encoding of text that is not UTF-8.
        include_dirs: More folders to look for included files in.
        includes: Whether to read included files.
        schema: A file of keyword declarations of your own.
        model: Whether to add nodes, elements, parts and set_members to deck["derived"].
        strict: Whether a warning is an error.
        threads: The most cores to use; all if not given.

    Raises:
        DeckError: The deck cannot be read.
    """
    reading = flags(encoding=encoding, I=include_dirs, no_includes=not includes, schema=schema)
    reading += flags(model=model, strict=strict, j=threads)
    folder = Folder()
    try:
        if not os.path.isdir(path):
            arguments = [*flags(o=folder.path, format="feather", dialect=dialect), *reading]
            # Importing pyarrow takes as long as parsing a large deck, so the two overlap.
            run("export", arguments, [path], meanwhile=lambda: importlib.import_module("pyarrow"))
        elif reading:
            raise ValueError(f"{path} is a table folder: of the options of read, only dialect applies to it")
        else:
            folder.fill_from(Path(path))
            if not folder.files:
                raise DeckError(f"{path} is a folder with no tables: name a deck's main file or a table folder")
        return Deck._of(folder, folder.manifest().get("dialect") or dialect or "lsdyna", os.fspath(path))
    except BaseException:
        folder.close()
        raise


class Deck:
    """A deck as tables: `deck["NODE"]["card1"]` is a pyarrow.Table, and assigning there edits the deck.

    `read` returns one, and `Deck()` or `Deck("abaqus")` is an empty one to build on. Its temporary
    files go when it is closed, leaves a `with` block or is collected. Tables taken from it stay valid.
    """

    def __init__(self, dialect: Dialect = "lsdyna") -> None:
        if dialect not in ("lsdyna", "abaqus"):
            raise ValueError(f"the dialect is 'lsdyna' or 'abaqus', not {dialect!r}")
        folder = Folder()
        folder.path.mkdir()
        self._start(folder, dialect, "new deck")

    @classmethod
    def _of(cls, folder: Folder, dialect: Dialect, name: str) -> Deck:
        deck = cls.__new__(cls)
        deck._start(folder, dialect, name)
        return deck

    def _start(self, folder: Folder, dialect: Dialect, name: str) -> None:
        self._folder, self._dialect, self._name = folder, dialect, name
        self._set: dict[str, Value] = {}
        self._evaluated: tuple[object, pa.Table] | None = None

    @property
    def dialect(self) -> Dialect:
        """Either "lsdyna" or "abaqus"."""
        return self._dialect

    @property
    def tables(self) -> Tables:
        """All tables by their full names: "NODE/card1", "blocks", "comments", "derived/parameters"."""
        return Tables(self._folder)

    @property
    def parameters(self) -> Parameters:
        """The value of each parameter by name. Assigning one sets it in the deck that is written."""
        as_read = self.tables.get("derived/parameters")
        return Parameters(as_read, self._definitions, self._set, ignore_case=self._dialect == "lsdyna")

    def __iter__(self) -> Iterator[str]:
        """Yields the keywords that have tables."""
        folders = {name.rpartition("/")[0] for name in self._folder.files}
        return iter(sorted(folders - {"", DERIVED}))

    def __contains__(self, keyword: object) -> bool:
        return isinstance(keyword, str) and len(self[keyword]) > 0

    def __getitem__(self, keyword: str) -> Tables:
        """Returns a keyword's tables; none if the deck lacks it. Any case, an alias or options will do."""
        if "/" in keyword or keyword in self._folder.files:
            raise KeyError(f"{keyword} is a table, not a keyword: use deck.tables[{keyword!r}]")
        name = keyword.lstrip("*").strip().upper().replace(" ", "_")
        present = [*self, DERIVED]
        if match(name, present) is None:
            with contextlib.suppress(DeckError):  # an unknown keyword keeps its name
                name = next((d["folder"] for d in describe(name) if d["dialect"] == self._dialect), name)
        return Tables(self._folder, (match(name, present) or name) + "/")

    def sql(self, query: str, parameters: Sequence[object] | dict[str, object] | None = None) -> pa.Table:
        """Runs a DuckDB query over the tables as edited, named like NODE.card1, blocks and derived.parts."""
        return _sql.query(self.tables, query, parameters)

    def write(self, path: StrPath, *, exact: bool = False, force: bool = False) -> Report:
        """Writes the deck, whole or not at all, and returns a summary of what the edits came to.

        Args:
            path: The main file, with the includes beside it; or a folder for the whole tree,
                if the path ends in a slash or is a folder already.
            exact: Widen a block, or fail, rather than round a real to fit its field.
            force: Replace a file that exists with other content.

        Raises:
            DeckError: The tables cannot be written so that they read back the same.
        """
        target = os.fspath(path)
        if os.path.isdir(target):
            target = os.path.join(target, "")
        elif target == "-":
            target = os.path.join(os.curdir, target)
        arguments = [*self._import_flags(), *flags(o=target, exact=exact, force=force)]
        summary = json.loads(run("import", arguments, [self._folder.path]))
        if rounded := summary["values_rounded"]:
            warn_caller(
                f"{_display.count(rounded, 'value')} rounded to fit; the largest relative error is "
                f"{summary['largest_relative_error']:.1e}, at {summary['largest_error_at']}; exact=True avoids it"
            )
        return Report(summary)

    def check(self) -> Report:
        """Looks for duplicate IDs, dangling references and bad elements in the deck as edited."""
        with _operand(self) as operand:
            return Report(json.loads(run("check", ["--json"], [operand])))

    def diff(self, other: Deck | StrPath) -> Report:
        """Lists the differences in value from this deck, as edited, to another deck, file or table folder."""
        with _operand(self) as before, _operand(other) as after:
            return Report(json.loads(run("diff", ["--json"], [before, after])))

    def info(self) -> Report:
        """Sums up the deck as edited: files, keywords, parameters, and the parts with their mass."""
        with _operand(self) as operand:
            return Report(json.loads(run("info", ["--json"], [operand])))

    def copy(self) -> Deck:
        """Returns a deck with the same edits, to be edited on its own."""
        folder = Folder()
        folder.fill_from(self._folder.path)
        folder.edited, folder.edits = set(self._folder.edited), self._folder.edits
        twin = Deck._of(folder, self._dialect, self._name)
        twin._set.update(self._set)
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Deck:
        return self.copy()

    def close(self) -> None:
        """Deletes the deck's temporary files."""
        self._folder.close()

    def __enter__(self) -> Deck:  # noqa: PYI034 (typing.Self needs Python 3.11)
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return _display.text(*self._outline())

    def _repr_html_(self) -> str:
        return _display.html(*self._outline())

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def _outline(self) -> tuple[str, Sequence[str], _display.Rows]:
        if self._folder.closed:
            return f"{self._name} (closed)", (), ()
        tables = self.tables
        facts = ["LS-DYNA" if self._dialect == "lsdyna" else "Abaqus"]
        counted = {"file": "files", "block": "blocks", "raw line": "raw", "warning": "derived/diagnostics"}
        for noun, name in counted.items():
            if name in tables and tables[name].num_rows:
                facts.append(_display.count(tables[name].num_rows, noun))
        if edited := [*sorted(self._folder.edited), *self._set]:
            facts.append("edited: " + ", ".join(edited))
        cards = {name: tables[name] for name in tables if "/" in name and not name.startswith(DERIVED + "/")}
        return f"{self._name} ({'; '.join(facts)})", _display.TABLE_COLUMNS, _display.table_rows(cards)

    def _import_flags(self) -> list[str]:
        return flags(json=True, dialect=self._dialect, set=[f"{name}={value}" for name, value in self._set.items()])

    @contextlib.contextmanager
    def _written(self) -> Iterator[Path]:
        """Yields the main file of the deck, written to a temporary folder."""
        with tempfile.TemporaryDirectory(prefix="dyna2arrow-") as scratch:
            tree = os.path.join(scratch, "deck", "")
            summary = run("import", [*self._import_flags(), *flags(o=tree)], [self._folder.path], warn=_ignore)
            yield Path(json.loads(summary)["files"][0])

    def _definitions(self) -> pa.Table | None:
        """Returns derived/parameters. After an edit the core works it out again, since one may depend on another."""
        if not self._set and not self._folder.edits:
            return self.tables.get("derived/parameters")
        state = (self._folder.edits, dict(self._set))
        if self._evaluated is None or self._evaluated[0] != state:
            with self._written() as main, contextlib.closing(Folder()) as again:
                run("export", flags(o=again.path, format="feather", dialect=self._dialect), [main], warn=_ignore)
                self._evaluated = state, again.load("derived/parameters")
        return self._evaluated[1]


@contextlib.contextmanager
def _operand(deck: Deck | StrPath) -> Iterator[StrPath]:
    """Yields a path that stands for the deck. A table folder alone holds neither set parameters nor a dialect."""
    if not isinstance(deck, Deck):
        yield deck
    elif deck._set or not deck._folder.manifest():
        with deck._written() as main:
            yield main
    else:
        yield deck._folder.path


def _ignore(warning: str) -> None:
    """Drops a warning that reading has given, or that writing will give."""
