"""Reads by path access, beside PyORAM."""

from harness import data, install, java
from harness.context import Bench
from harness.data import KIB, MIB
from harness.process import Command, run, timed
from harness.results import Figure, Row, Sample, prefixed
from harness.tools import Vault

BLOCK = 64 * KIB
BATCH = 128
PYORAM_READS = 1024


def _figures(m: Sample) -> list[Figure]:
    rate = m["vault.blocks"] / m["vault.seconds"]
    return [
        Figure("vault", rate, "blocks/s"),
        Figure("PyORAM at its defaults", m["default.rate"], "blocks/s"),
        Figure("PyORAM at equal client storage", m["equal.rate"], "blocks/s"),
        Figure("rate over PyORAM's at its defaults", rate / m["default.rate"], "×", at_least=4),
        Figure("rate over PyORAM's at equal client storage", rate / m["equal.rate"], "×"),
        Figure("vault: blocks read", m["vault.blocks"]),
        Figure("vault: path accesses, with padding", m["vault.accesses"]),
        Figure("vault: client storage", m["vault.stash_cap"] * BLOCK / MIB, "MiB"),
        Figure("PyORAM: client storage at its defaults", m["default.client_bytes"] / MIB, "MiB"),
        Figure("PyORAM: the nearest to equal", m["equal.client_bytes"] / MIB, "MiB"),
        Figure("PyORAM: `cached_levels` for that", m["cached_levels"]),
        Figure("vault: bytes moved", m["vault.moved"] / (m["vault.blocks"] * BLOCK), "×"),
        Figure("PyORAM: bytes moved at its defaults", m["default.moved_ratio"], "×"),
        Figure("PyORAM: bytes moved at equal client storage", m["equal.moved_ratio"], "×"),
        Figure("PyORAM: calls of fsync", m["default.syncs"] + m["equal.syncs"]),
    ]


BLOCKS = Row(
    "blocks",
    "block reads by batched path access, 4,096 blocks of 64 KiB",
    f"A JVM without flags puts one file and reads it all back, in shuffled ranges of {BATCH}"
    " blocks, through the public API; each range must show as path accesses. PyORAM's `PathORAM`"
    f" holds the same blocks in a local file and reads {PYORAM_READS:,} at random. Only the reads"
    " are timed, and padding does not count. The vault syncs every round to disk; PyORAM syncs"
    " only as often as the table counts. Equal client storage is the number of cached levels"
    " nearest to the vault's stash cap; the vault also has its default bucket cache.",
    _figures,
)


def measure(bench: Bench) -> None:
    python = install.venv("pyoram")
    version = "from importlib.metadata import version; print(version('PyORAM'))"
    bench.report.setting["PyORAM"] = run([python, "-c", version], bench.env).output.strip()
    blocks = bench.scaled(4096, least=16)
    with bench.scratch("blocks") as folder:
        content = folder / "content"
        data.write_file(content, blocks * BLOCK, "blocks")
        program = java.compiled("BlockReads", folder / "classes", bench.env)
        pyoram: Command = [python, install.BENCH / "pyoram_reads.py", folder, content, str(BLOCK)]
        bucket_blocks = run(pyoram, bench.env).json()["bucket_blocks"]
        reads = [*pyoram, "--reads", str(min(blocks, PYORAM_READS))]
        for _ in range(bench.runs):
            with bench.scratch("blocks-vault") as scratch:
                vault = Vault(scratch, bench.env)
                ours = timed([*program, content, str(BLOCK), str(BATCH)], vault.env).json()
            levels = _nearest_levels(ours["stash_cap"], bucket_blocks)
            default = timed(reads, bench.env).json()
            equal = timed([*reads, "--cached-levels", str(levels)], bench.env).json()
            sample = (
                prefixed("vault", ours) | prefixed("default", default) | prefixed("equal", equal)
            )
            bench.record(BLOCKS, {**sample, "cached_levels": levels})


def _nearest_levels(blocks: int, bucket_blocks: int) -> int:
    """How many top levels of a binary tree hold most nearly so many blocks."""
    return min(range(1, 32), key=lambda levels: abs((2**levels - 1) * bucket_blocks - blocks))
