"""Describes the machine and the checkout."""

import os
import platform
import time
from pathlib import Path

from harness.data import GIB
from harness.install import ROOT
from harness.java import jdk
from harness.process import own_environment, run


def describe(work: Path) -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return {
        "date": time.strftime("%Y-%m-%d"),
        "machine": f"{_processor()}, {os.cpu_count()} cores, {memory / GIB:.1f} GiB of memory",
        "system": platform.platform(),
        "file system": _file_system(work),
        "load average at the start": f"{os.getloadavg()[0]:.2f}",
        "commit": _commit(),
        "Java": run([jdk("java"), "--version"], own_environment()).output.splitlines()[0],
        "added JVM flags": os.environ.get("ROOTVAULT_JAVA_OPTS") or "none",
        "Python": platform.python_version(),
    }


def _commit() -> str:
    if not (ROOT / ".git").exists():
        return "unknown"
    return run(["git", "describe", "--always", "--dirty"], own_environment(), ROOT).output.strip()


def _processor() -> str:
    for line in _lines(Path("/proc/cpuinfo")):
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def _file_system(folder: Path) -> str:
    kinds = {Path(fields[1]): fields[2] for fields in map(str.split, _lines(Path("/proc/mounts")))}
    return next((kinds[above] for above in [folder, *folder.parents] if above in kinds), "unknown")


def _lines(file: Path) -> list[str]:
    return file.read_text().splitlines() if file.exists() else []
