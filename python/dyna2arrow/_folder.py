"""A private, temporary table folder: the state of one Deck."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ._command import DeckError

if TYPE_CHECKING:
    import pyarrow as pa

MANIFEST = "manifest.json"
LAYOUT = "_layout"
SUFFIXES = (".parquet", ".feather")

# Windows can neither replace nor delete a file while it is mapped, and tables may outlive their deck.
MAP_FILES = os.name != "nt"


class Folder:
    """A table folder that is deleted when it is closed or collected, or when Python exits."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="dyna2arrow-"))
        self._finalizer = weakref.finalize(self, _remove, self._scratch, os.getpid())
        self._files: dict[str, Path] | None = None
        self._loaded: dict[str, pa.Table] = {}
        self.edited: set[str] = set()
        self.edits = 0

    def __reduce__(self) -> NoReturn:
        raise TypeError("a deck cannot be pickled: use deck.copy(), or pass its path and read it there")

    def close(self) -> None:
        self._loaded.clear()
        self._finalizer()

    @property
    def closed(self) -> bool:
        return not self._finalizer.alive

    @property
    def path(self) -> Path:
        """Where the tables lie. The folder does not exist until something fills it."""
        if self.closed:
            raise ValueError("the deck is closed")
        return self._scratch / "tables"

    @property
    def files(self) -> dict[str, Path]:
        """The file, or the folder of part files, of each table."""
        path = self.path
        if self._files is None:
            self._files = find_tables(path)
        return self._files

    def manifest(self) -> dict[str, Any]:
        path = self.path / MANIFEST
        if not path.exists():
            return {}
        try:
            return dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError) as error:
            raise DeckError(f"{MANIFEST} is damaged: {error}") from error

    def fill_from(self, source: Path) -> None:
        """Copies a table folder, so that neither it nor the deck sees later changes to the other."""
        if not (source / MANIFEST).exists() and any(source.glob(f"*/{MANIFEST}")):
            raise DeckError(f"{source} holds several table folders: read one of them")
        own = [path for path in (source / MANIFEST, source / LAYOUT) if path.exists()]
        self.path.mkdir()
        for path in [*own, *find_tables(source).values()]:
            _copy(path, self.path / path.relative_to(source))

    def load(self, name: str) -> pa.Table:
        import pyarrow as pa

        path = self.files[name]
        if name not in self._loaded:
            try:
                parts = [_read_file(part) for part in (_parts(path) if path.is_dir() else [path])]
                whole = parts[0] if len(parts) == 1 else pa.concat_tables(parts, promote_options="permissive")
            except (pa.ArrowException, OSError) as error:
                raise DeckError(f"table {name} cannot be read: {error}") from error
            self._loaded[name] = whole
        return self._loaded[name]

    def store(self, name: str, table: pa.Table) -> None:
        """Replaces a table's file by a new one, so that tables mapped from the old one keep their values."""
        import pyarrow as pa

        old, new, draft = self.files.get(name), self.path / f"{name}.feather", self._scratch / "draft"
        options = pa.ipc.IpcWriteOptions(unify_dictionaries=True)
        with pa.OSFile(str(draft), "wb") as sink, pa.ipc.new_file(sink, table.schema, options=options) as writer:
            writer.write_table(table, max_chunksize=1 << 17)
        if old is not None and old.is_dir():
            shutil.rmtree(old)
        elif old is not None:
            old.unlink()
        new.parent.mkdir(exist_ok=True)
        draft.replace(new)
        self.files[name] = new
        self._loaded.pop(name, None)
        self.edited.add(name)
        self.edits += 1


def find_tables(root: Path) -> dict[str, Path]:
    """Finds the tables of a table folder by name: "blocks", "NODE/card1"."""
    candidates = []
    for entry in _visible(root):
        if entry.is_dir() and entry.suffix not in SUFFIXES and not _is_root_table(entry):
            candidates += _visible(entry)
        else:
            candidates.append(entry)
    found: dict[str, Path] = {}
    for path in candidates:
        if _parts(path) if path.is_dir() else path.suffix in SUFFIXES:
            place = path.relative_to(root)
            name = (place.with_suffix("") if place.suffix in SUFFIXES else place).as_posix()
            if name in found:
                raise DeckError(f"table {name} is there twice, as {found[name]} and {path}: delete one")
            found[name] = path
    return found


def _is_root_table(path: Path) -> bool:
    return path.name in ("files", "blocks", "block_parameters", "comments", "raw")


def _visible(folder: Path) -> list[Path]:
    """Lists a folder without the layout, and without the markers and checksums that Spark leaves."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "_")))


def _parts(folder: Path) -> list[Path]:
    return [path for path in _visible(folder) if path.suffix in SUFFIXES]


def _copy(source: Path, target: Path) -> None:
    """Copies content without permissions: the copy of a read-only folder must be writable."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        for path in source.iterdir():
            _copy(path, target / path.name)
    else:
        shutil.copyfile(source, target)


def _read_file(path: Path) -> pa.Table:
    import pyarrow as pa

    if path.suffix == ".parquet":
        from pyarrow import parquet

        with parquet.ParquetFile(path) as file:
            return file.read()
    with (pa.memory_map if MAP_FILES else pa.OSFile)(str(path)) as source:
        return pa.ipc.open_file(source).read_all()


def _remove(path: Path, owner: int) -> None:
    # A forked child inherits the finalizer, but the folder is its parent's.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
