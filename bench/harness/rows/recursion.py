"""A large block store whose position map is in its own blocks."""

from harness import java
from harness.context import Bench
from harness.data import KIB
from harness.process import timed
from harness.results import Figure, Row

RECURSION = Row(
    "recursion",
    "2^20 blocks of 1 KiB with a recursive position map",
    "One JVM creates a `BlockStore` with k = 8 in a folder and loads it. A second, with no local"
    " state, makes 100 random batches of 16 writes and 16 reads, and checks every read. Positions"
    " are the most labels that it held at any time: the top of the map, and every slot of the"
    " retained spills.",
    lambda m: [
        Figure("positions held by the client", m["position_bytes"] / KIB, "KiB", 64),
        Figure("a flat position map would be", m["blocks"] * 8 / KIB, "KiB"),
        Figure("levels of position blocks", m["levels"]),
        Figure("bytes moved for each block", m["moved"] / (m["accessed"] * KIB), "×"),
        Figure("stash overflows", m["overflows"]),
        Figure("load", m["load_seconds"], "s"),
    ],
)


def measure(bench: Bench) -> None:
    blocks = str(bench.scaled(1 << 20, least=1 << 10))
    with bench.scratch("recursion") as folder:
        program = [*java.compiled("RecursiveBlocks", folder / "classes", bench.env), folder, blocks]
        load = timed([*program, "load"], bench.env)
        used = timed([*program, "use"], bench.env).json()
        bench.record(RECURSION, {**used, "load_seconds": load.seconds})
