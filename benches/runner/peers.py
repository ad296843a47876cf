"""How each peer compiles a program, and runs it with a nursery of a given size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .measure import Command
from .programs import BENCHES, Program


@dataclass(frozen=True)
class Peer:
    name: str
    title: str
    suffix: str
    # Each compiles `twin` with the peer's suffix to `twin`, in the current folder. The one whose
    # result is fastest counts.
    builds: Sequence[Sequence[str]]
    # From the executable, the nursery's size in KiB and the program's argument.
    launch: Callable[[Path, int, str], Command]

    def source(self, program: Program) -> Path:
        return program.twin(self.name, self.suffix)


def launch_ocaml(executable: Path, nursery: int, size: str) -> Command:
    words_of_8_bytes = f"s={nursery // 8}k"
    return Command([executable, size], {"OCAMLRUNPARAM": words_of_8_bytes}, large_stack=True)


def launch_haskell(executable: Path, nursery: int, size: str) -> Command:
    return Command([executable, size, "+RTS", f"-A{nursery}k", "-RTS"])


def launch_scheme(executable: Path, nursery: int, size: str) -> Command:
    script = BENCHES / "scheme/support/launch.ss"
    return Command(["chezscheme", "--script", script, executable, str(nursery * 1024), size])


def launch_c(executable: Path, _nursery: int, size: str) -> Command:
    return Command([executable, size])


OCAML_FLAGS = ["-O3", "-inline", "200", "-unboxed-types", "twin.ml", "-o", "twin"]
GCC = ["gcc", "-O2", "twin.c", "-lm", "-o", "twin"]
GHC = ["ghc", "-O2", "-rtsopts", "twin.hs", "-o", "twin"]
CHEZ = ["chezscheme", "--script", str(BENCHES / "scheme/support/compile.ss"), "twin.ss", "twin"]

PEERS = {
    peer.name: peer
    for peer in [
        Peer("ocaml", "OCaml", ".ml", [["ocamlopt", *OCAML_FLAGS]], launch_ocaml),
        Peer("haskell", "GHC", ".hs", [GHC], launch_haskell),
        Peer("scheme", "Chez", ".ss", [CHEZ], launch_scheme),
        Peer("c", "C", ".c", [GCC], launch_c),
    ]
}
