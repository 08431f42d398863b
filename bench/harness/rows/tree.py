"""A real tree of small files, put twice."""

from pathlib import Path

from harness import data, steps
from harness.context import Bench
from harness.data import MIB
from harness.results import Figure, Row, Sample, part, prefixed
from harness.tools import Vault, beside_rivals, install_rivals

SMALLEST_ROUND = 4


def _figures(m: Sample) -> list[Figure]:
    first, again = part("first", m), part("again", m)
    return [
        Figure("files", m["files"]),
        Figure("their size", first["payload"] / MIB, "MiB"),
        *steps.wall_times(first, at_most=1.5),
        Figure("again: path accesses", m["accesses"], at_most=SMALLEST_ROUND),
        # A lane writes buckets without counting as path accesses.
        Figure(
            "again: buckets written",
            again["vault.buckets.puts"],
            at_most=SMALLEST_ROUND * m["path_buckets"],
        ),
        Figure("again: requests", again["vault.total.requests"]),
        *steps.wall_times(again, "again: "),
    ]


TREE = Row(
    "tree",
    "a real tree of small files, put twice",
    "The tree goes into a new repository in a local folder, and is then put again unchanged. The"
    f" smallest round is {SMALLEST_ROUND} path accesses, by `vault info`, and writes at most the"
    " buckets of as many paths.",
    _figures,
)


def measure(bench: Bench) -> None:
    install_rivals(bench)
    bench.report.setting["real tree"] = str(bench.tree)
    files = [Path(entry) for entry in data.files_below(bench.tree)]
    # The first tool must not be the one that fills the page cache.
    for file in files:
        file.read_bytes()
    for turn in range(bench.runs):
        with bench.scratch("tree") as folder:
            vault = Vault(folder, bench.env)
            tools = beside_rivals(vault, bench.env, turn)
            sample = prefixed("first", steps.put(tools, bench.tree))
            before = vault.info()
            sample |= prefixed("again", steps.put(tools, bench.tree))
            after = vault.info()
            steps.get_folder(bench, tools, bench.tree)
        sample["files"] = len(files)
        sample["accesses"] = after["privacy"]["accesses"] - before["privacy"]["accesses"]
        sample["path_buckets"] = after["tree"]["depth"] - after["tree"]["subtreeBits"] + 1
        bench.record(TREE, sample)
