"""Finds the programs of each suite."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent
SUITES = {
    "fresh": "ordinary/fresh",
    "tuned": "ordinary/tuned",
    "family": "ordinary/family",
    "small": "fsub",
}


@dataclass(frozen=True)
class Program:
    source: Path

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def size(self) -> str:
        """The argument that every twin gets: the fsub program's own default, if it has one."""
        return "".join(re.findall(r"sizeOr (\d+)", self.source.read_text(encoding="utf-8"))[:1])

    def twin(self, peer: str, suffix: str) -> Path:
        """A small program's twins are in a folder for each peer, and the others' are beside them."""
        is_small = self.source.parent.name == "fsub"
        return (BENCHES / peer if is_small else self.source.parent) / f"{self.name}{suffix}"

    @property
    def expected(self) -> str:
        return self.source.with_suffix(".out").read_text(encoding="utf-8")


@functools.cache
def programs_in(suite: str) -> dict[str, Program]:
    return {path.stem: Program(path) for path in sorted(BENCHES.glob(f"{SUITES[suite]}/*.fsub"))}
