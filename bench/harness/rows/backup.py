"""The life of one 1 GiB vault in a local folder."""

from pathlib import Path

from harness import steps
from harness.context import Bench
from harness.data import MIB
from harness.results import Figure, Row, Sample
from harness.rows import mixed
from harness.steps import Backup, bytes_moved, wall_times
from harness.tools import Vault, beside_rivals, install_rivals


def _traffic(sample: Sample, at_most: float) -> Figure:
    ratio = bytes_moved(sample) / sample["payload"]
    return Figure("bytes up and down, over the payload", ratio, "×", at_most)


def _requests(sample: Sample, at_most: float | None = None) -> Figure:
    return Figure("requests", sample["vault.total.requests"], at_most=at_most)


PUT = Row(
    "put",
    "first put of 1 GiB",
    "Files of 4 MiB and one of 1 KiB go into a new repository in a local folder, by `vault put`,"
    " `restic backup` and `rclone copy`.",
    lambda m: [
        Figure("bytes sent, over the payload", m["vault.total.bytesUp"] / m["payload"], "×", 2.2),
        _requests(m),
        *wall_times(m, at_most=1.25),
    ],
)
GET = Row(
    "get",
    "get it all, on a new device",
    "`vault get`, `restic restore` and `rclone copy`, each with no local state or cache.",
    lambda m: [_traffic(m, 2.5), _requests(m), *wall_times(m, at_most=2)],
)
ADD = Row(
    "add",
    "add 64 MiB to that vault",
    "The first device puts a new folder of 4 MiB files.",
    lambda m: [_traffic(m, 12), _requests(m), *wall_times(m)],
)
GET_MEDIUM = Row(
    "get-4m",
    "get one 4 MiB file from it",
    "After the addition, the first device writes one file to disk, by `vault get`, `restic dump`"
    " and `rclone cat`.",
    lambda m: [_traffic(m, 30), _requests(m, 480), *wall_times(m, at_most=2.5)],
)
GET_SMALL = Row(
    "get-1k",
    "get a 1 KiB file from it",
    "As for the 4 MiB file.",
    lambda m: [
        Figure("bytes up and down", bytes_moved(m) / MIB, "MiB", 8),
        _requests(m, 40),
        *wall_times(m),
    ],
)
_COMPARED = [PUT, GET, ADD, GET_MEDIUM, GET_SMALL]
ROWS = [*_COMPARED, mixed.MIXED]


def measure(bench: Bench) -> None:
    compared = bench.wants(*_COMPARED)
    if compared:
        install_rivals(bench)
    with bench.scratch("source") as source:
        backup = Backup.write(bench, source)
        for turn in range(bench.runs if compared else bench.slow_runs):
            with bench.scratch("backup") as folder:
                _live(bench, backup, folder, turn)


def _live(bench: Bench, backup: Backup, folder: Path, turn: int) -> None:
    vault = Vault(folder, bench.env)
    tools = beside_rivals(vault, bench.env, turn) if bench.wants(*_COMPARED) else [vault]
    bench.record(PUT, steps.put(tools, backup.base))
    if bench.wants(GET):
        bench.record(GET, steps.get_folder(bench, tools, backup.base))
    # The later rows find the same content, whichever rows were picked.
    if bench.wants(ADD, GET_MEDIUM, GET_SMALL, mixed.MIXED):
        bench.record(ADD, steps.put(tools, backup.added))
    for row, file in ((GET_MEDIUM, backup.medium_file), (GET_SMALL, backup.small_file)):
        if bench.wants(row):
            bench.record(row, steps.get_file(bench, tools, file))
    # Last, since another device's rounds leave the first with spills to fetch.
    if bench.wants(ADD):
        steps.get_folder(bench, tools, backup.added)
    if bench.wants(mixed.MIXED) and turn < bench.slow_runs:
        mixed.measure(bench, vault, backup)
