"""Which names the project's own declarations already answer to."""

from pathlib import Path


class Declared:
    """The names, aliases and options in a folder of .kw files."""

    def __init__(self, folder: Path) -> None:
        sections: list[tuple[list[str], list[list[str]]]] = []
        for path in sorted(folder.glob("*.kw")):
            for line in path.read_text(encoding="utf-8").splitlines():
                words = line.split()
                if words[:1] in (["keyword"], ["group"]):
                    sections.append((words, []))
                elif words and sections:
                    sections[-1][1].append(words)
        self.groups = {head[1]: body for head, body in sections if head[0] == "group"}
        self.options: dict[str, set[str]] = {}
        for head, body in sections:
            if head[0] == "keyword":
                for name in head[1:] + self.arguments(body, "alias"):
                    words = self.arguments(body, "options")
                    self.options[name] = {o for w in words for o in w.split("|")}

    def arguments(self, body: list[list[str]], verb: str) -> list[str]:
        found = []
        for first, *rest in body:
            if first == verb:
                found += rest
            elif first == "use":
                found += self.arguments(self.groups[rest[0]], verb)
        return found

    def covers(self, name: str) -> bool:
        """Reports whether name is a declared keyword followed by options of it."""
        return any(
            name.startswith(base) and all_options(name[len(base) :], options) for base, options in self.options.items()
        )


def all_options(tail: str, options: set[str]) -> bool:
    if not tail or ("#" in options and tail[0] == "_" and tail[1:].isdigit()):
        return True
    return any(tail.startswith("_" + option) and all_options(tail[len(option) + 1 :], options) for option in options)
