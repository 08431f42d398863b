"""What a vault stores after it has been used."""

import os
import shutil

from harness import data, install, java, steps
from harness.context import Bench
from harness.data import MIB
from harness.process import run, timed
from harness.results import Figure, Row
from harness.steps import Backup
from harness.tools import Vault

MIXED = Row(
    "mixed",
    "1,000 mixed operations on 1 GiB",
    "One JVM makes seeded puts, overwrites, gets and removes through the public API, in the vault"
    " of the rows above, keeping the live size near 1 GiB. New files are of 1 to 64 KiB (three in"
    " four) or up to 4 MiB; one choice in ten falls on the 4 MiB files that were there. Stored"
    " bytes are the lengths of all files in the store's folder, after `prune --keep-within 0`, and"
    " before it, when every old version is still there.",
    lambda m: [
        Figure("stored bytes over live bytes", m["stored"] / m["live"], "×", 2.5),
        Figure("the same before the prune", m["unpruned"] / m["live"], "×"),
        Figure("old versions before the prune", m["old"] / MIB, "MiB"),
        Figure("live bytes", m["live"] / MIB, "MiB"),
        *(Figure(kind, m[kind]) for kind in ("puts", "overwrites", "gets", "removes")),
        Figure("vault", m["seconds"], "s"),
    ],
)


def measure(bench: Bench, vault: Vault, backup: Backup) -> None:
    with bench.scratch("mixed") as folder:
        # The program does to this copy what it does to the vault.
        mirror = folder / "mirror"
        shutil.copytree(backup.base.parent, mirror, copy_function=os.link)
        program = java.compiled("MixedOperations", folder / "classes", bench.env)
        operations = bench.scaled(1000, least=40)
        live = data.size_of(backup.base)
        done = timed([*program, mirror, str(operations), str(live)], vault.env)
        sizes = {"unpruned": data.size_of(vault.store), "old": vault.info()["contents"]["oldBytes"]}
        run([install.LAUNCHER, "prune", "--keep-within", "0"], vault.env)
        sizes |= {"stored": data.size_of(vault.store), "live": data.size_of(mirror)}
        for part in mirror.iterdir():
            steps.get_folder(bench, [vault], part)
        bench.record(MIXED, {**done.json(), **sizes, "seconds": done.seconds})
