"""Bulk work on S3 with a delay, beside the bare SDK and the other tools."""

import math
from dataclasses import dataclass
from pathlib import Path

from harness import install, java, servers, steps
from harness.context import Bench
from harness.data import KIB, MIB
from harness.process import Command, Finished, timed
from harness.results import Figure, Row, Sample, part, prefixed
from harness.steps import Backup
from harness.tools import Bucket, Vault, beside_rivals, install_rivals

CONNECTIONS = 64
DISTINCT_OBJECTS = 256
# The members of --stats that count each direction's requests and bytes.
_COUNTERS = {"put": ("puts", "bytesUp"), "get": ("gets", "bytesDown")}


def _rates(m: Sample, verb: str) -> list[Figure]:
    step = part(verb, m)
    requests, size = _COUNTERS[verb]
    moved, bare_moved = step[f"vault.total.{size}"] / MIB, step["bare.bytes"] / MIB
    rate, bare = moved / step["vault.seconds"], bare_moved / step["bare.seconds"]
    net_seconds = step["vault.seconds"] - m["ls.seconds"]
    net = moved / net_seconds if net_seconds > 0 else math.nan
    bare_net = bare_moved / step["bare.net_seconds"]
    return [
        Figure(f"{verb}: objects", step[f"vault.total.{requests}"]),
        Figure(f"{verb}: vault's rate", rate, "MiB/s"),
        Figure(f"{verb}: bare SDK's rate", bare, "MiB/s"),
        Figure(f"{verb}: share of the bare SDK's rate", 100 * rate / bare, "%", at_least=70),
        Figure(f"{verb}: vault's rate net of start-up", net, "MiB/s"),
        Figure(f"{verb}: bare SDK's rate net of start-up", bare_net, "MiB/s"),
        Figure(f"{verb}: share net of start-up", 100 * net / bare_net, "%"),
        *steps.wall_times(step, f"{verb}: "),
    ]


BULK = Row(
    "s3",
    f"1 GiB on S3, with {servers.DELAY_MS} ms added to each request",
    "The work of the first five rows, against S3Proxy behind a delaying proxy; both are warmed up,"
    " and share the machine's cores with the client. A rate is the bytes of objects moved over"
    f" wall time. The bare SDK has the vault's client settings and {CONNECTIONS} connections, and"
    " moves as many objects of each kind, at their mean size; its gets cycle through at most"
    f" {DISTINCT_OBJECTS} of a kind. Start-up is an `ls` for the vault, and all up to its first"
    " reply for the SDK.",
    lambda m: [
        *_rates(m, "put"),
        *_rates(m, "get"),
        Figure("start-up: vault", m["ls.seconds"], "s"),
        *steps.wall_times(part("add", m), "add 64 MiB: "),
        *steps.wall_times(part("get-4m", m), "get 4 MiB: "),
        *steps.wall_times(part("get-1k", m), "get 1 KiB: "),
    ],
)


@dataclass(frozen=True)
class _BareSdk:
    program: Command
    s3: servers.S3

    def move(self, verb: str, prefix: str, objects: list[tuple[int, int]]) -> Sample:
        """Puts or gets, with the delay, objects that are given as (count, size)."""
        if verb == "get":
            distinct = [(min(count, DISTINCT_OBJECTS), size) for count, size in objects]
            self._run("put", self.s3.direct, prefix, distinct)
        done = self._run(verb, self.s3.delayed, prefix, objects)
        return {**done.json(), "seconds": done.seconds, "cpu_seconds": done.cpu_seconds}

    def imitate(self, verb: str, step: Sample) -> Sample:
        """Moves what the vault moved in a step, and adds the outcome to that step."""
        requests, size = _COUNTERS[verb]
        vault = part("vault", step)
        kinds = [name.partition(".")[0] for name in vault if name.endswith(f".{requests}")]
        objects = [
            (int(count), round(vault[f"{kind}.{size}"] / count))
            for kind in kinds
            if kind != "total" and (count := vault[f"{kind}.{requests}"])
        ]
        return {**step, **prefixed("bare", self.move(verb, f"bare-{verb}", objects))}

    def _run(
        self, verb: str, bucket: Bucket, prefix: str, objects: list[tuple[int, int]]
    ) -> Finished:
        settings = [bucket.endpoint, bucket.name, prefix, str(CONNECTIONS), str(DISTINCT_OBJECTS)]
        sizes = [f"{count}x{size}" for count, size in objects]
        return timed([*self.program, verb, *settings, *sizes], self.s3.env)


def measure(bench: Bench) -> None:
    install_rivals(bench)
    class_path = install.testkit_class_path()
    with bench.scratch("source") as source:
        backup = Backup.write(bench, source)
        program = java.compiled("BareS3", source / "classes", bench.env)
        for turn in range(bench.slow_runs):
            with bench.scratch("s3") as folder, servers.start(class_path, folder, bench.env) as s3:
                bench.record(BULK, _sample(bench, backup, _BareSdk(program, s3), folder, turn))


def _sample(bench: Bench, backup: Backup, bare: _BareSdk, folder: Path, turn: int) -> Sample:
    # The first client must not be the one that waits for the servers' code to be compiled.
    for verb in _COUNTERS:
        bare.move(verb, "warm-up", [(bench.scaled(2000), 128 * KIB)])
    s3 = bare.s3
    vault = Vault(folder, s3.env, s3.delayed)
    tools = beside_rivals(vault, s3.env, turn, s3.delayed)
    sample = prefixed("put", bare.imitate("put", steps.put(tools, backup.base)))
    sample |= prefixed("ls", vault.ls("/", [f"{backup.base.name}/"]))
    sample |= prefixed("get", bare.imitate("get", steps.get_folder(bench, tools, backup.base)))
    sample |= prefixed("add", steps.put(tools, backup.added))
    steps.get_folder(bench, tools, backup.added)
    sample |= prefixed("get-4m", steps.get_file(bench, tools, backup.medium_file))
    sample |= prefixed("get-1k", steps.get_file(bench, tools, backup.small_file))
    return sample
