"""Builds the binaries and wheels of a release, and their checksums. `make dist` runs it."""

import argparse
import hashlib
import os
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from hook import PLATFORM_TAGS, compile_command, suffix

ROOT = Path(__file__).resolve().parents[2]


def build(target: str, folder: Path) -> list[Path]:
    """Returns the binary and the wheel that it built for one target."""
    builder = WheelBuilder(str(ROOT))
    version = builder.metadata.version
    binary = folder / f"dyna2arrow-{version}-{target.replace('/', '-')}{suffix(target)}"
    compile_command(ROOT, version, target, binary)
    os.environ.update(DYNA2ARROW_WHEEL_TARGET=target, DYNA2ARROW_WHEEL_BINARY=str(binary))
    return [binary, *map(Path, builder.build(directory=str(folder), versions=["standard"]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"any of {', '.join(PLATFORM_TAGS)} (default: all)")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(PLATFORM_TAGS):
        parser.error(f"unknown target {', '.join(sorted(unknown))}")
    folder = arguments.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    sums = []
    for target in arguments.targets or PLATFORM_TAGS:
        for path in build(target, folder):
            print(path, flush=True)
            sums.append(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n")
    (folder / "SHA256SUMS").write_text("".join(sums), newline="\n")


if __name__ == "__main__":
    main()
