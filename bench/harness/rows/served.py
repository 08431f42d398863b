"""restic through `vault serve restic`, beside restic straight to a folder."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from harness import data, install, steps
from harness.context import Bench
from harness.data import MIB
from harness.process import BenchError, Environment, run
from harness.results import Figure, Row, Sample, part, prefixed
from harness.tools import Restic, Vault

_STOP_SECONDS = 60


def _figures(sample: Sample) -> list[Figure]:
    figures = []
    for step in ("backup", "restore"):
        m = part(step, sample)
        served, direct = m["served.seconds"], m["restic.seconds"]
        moved = m["served.bytesUp"] + m["served.bytesDown"]
        figures += [
            Figure(f"{step}: bytes up and down, over the payload", moved / m["payload"], "×"),
            Figure(f"{step}: requests", m["served.requests"]),
            Figure(f"{step}: restic through the vault", served, "s"),
            Figure(f"{step}: restic direct", direct, "s"),
            Figure(f"{step}: time over restic direct", served / direct, "×"),
        ]
    return figures


SERVED = Row(
    "restic",
    "restic through the vault, 512 MiB",
    "`restic backup` of 4 MiB files into a new repository, then `restic restore` without its cache:"
    " through `vault serve restic` on a folder store, and straight to a folder. Each step has a"
    " newly started server, whose start is not timed. Traffic is that of the vault's store.",
    _figures,
)


@dataclass
class _Serving:
    repository: str
    traffic: dict[str, float] = field(default_factory=dict)


@contextmanager
def _serve(vault: Vault) -> Iterator[_Serving]:
    """Lends a server, and fills in its traffic once it has stopped."""
    command = [str(install.LAUNCHER), "serve", "restic", "--listen", "127.0.0.1:0"]
    log = vault.folder / "server.log"
    with (
        log.open("wb") as messages,
        subprocess.Popen(
            [*command, "--json", "--stats", "--quiet"],
            env=vault.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=messages,
        ) as server,
    ):
        try:
            started = json.loads((server.stdout and server.stdout.readline()) or "{}")
            if "repository" not in started:
                raise BenchError(f"the server did not start:\n{log.read_text()[-3000:]}")
            serving = _Serving(started["repository"])
            yield serving
            server.terminate()
            server.wait(_STOP_SECONDS)
        finally:
            server.kill()
    # Being quiet, it prints nothing but its figures, unless a request failed.
    said = log.read_text()
    if not said.startswith("{"):
        raise BenchError(f"the server reported a failure:\n{said[-3000:]}")
    serving.traffic.update(json.loads(said)["stats"]["total"])


class _Served(Restic):
    name = "served"

    def __init__(self, vault: Vault, env: Environment) -> None:
        self._vault = vault
        super().__init__(vault.folder.parent, env)

    @contextmanager
    def _connected(self) -> Iterator[_Serving]:
        with _serve(self._vault) as serving:
            self.env["RESTIC_REPOSITORY"] = serving.repository
            yield serving

    def _create(self) -> None:
        with self._connected():
            super()._create()

    def put(self, source: Path) -> Sample:
        with self._connected() as serving:
            times = super().put(source)
        return {"seconds": times["seconds"], **serving.traffic}

    def get_folder(self, name: str, parent: Path, state: Path) -> Sample:
        with self._connected() as serving:
            times = super().get_folder(name, parent, state)
        return {"seconds": times["seconds"], **serving.traffic}


def measure(bench: Bench) -> None:
    install.debian_programs(Restic.name)
    bench.report.setting[Restic.name] = run(["restic", "version"], bench.env).output.strip()
    with bench.scratch("source") as folder:
        source = folder / "base"
        data.write_files(source, bench.scaled(512 * MIB), 4 * MIB)
        for turn in range(bench.slow_runs):
            with bench.scratch("served") as work:
                tools = [_Served(Vault(work, bench.env), bench.env), Restic(work, bench.env)]
                ordered = tools[::-1] if turn % 2 else tools
                backup = prefixed("backup", steps.put(ordered, source))
                restore = prefixed("restore", steps.get_folder(bench, ordered, source))
                bench.record(SERVED, backup | restore)
