"""What write, check, diff and info return."""

from __future__ import annotations

from typing import Any


class Report:
    """It prints as the command does. That of check or diff is true if something was found.

    Attributes:
        data: What the command prints with --json.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data

    def __bool__(self) -> bool:
        return bool(self.data.get("findings") or self.data.get("differences"))

    def __repr__(self) -> str:
        return str(self.data["text"]).rstrip("\n")
