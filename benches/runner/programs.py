"""Finds the programs of the suite."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent


@dataclass(frozen=True)
class Program:
    source: Path

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def size(self) -> str:
        """The argument that every twin gets: the fsub program's own default."""
        return str(re.findall(r"sizeOr (\d+)", self.source.read_text(encoding="utf-8"))[0])

    @property
    def expected(self) -> str:
        return self.source.with_suffix(".out").read_text(encoding="utf-8")


@functools.cache
def all_programs() -> dict[str, Program]:
    return {path.stem: Program(path) for path in sorted(BENCHES.glob("fsub/*.fsub"))}
