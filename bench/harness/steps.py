"""Has each tool in turn do one thing, and checks what it restores."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import data
from harness.context import Bench
from harness.data import GIB, KIB, MIB
from harness.results import Figure, Sample, prefixed
from harness.tools import Rclone, Restic, Tool, Vault


@dataclass(frozen=True)
class Backup:
    """The 1 GiB that the backup rows share, with two of its files, and what is added to it."""

    base: Path
    medium_file: Path
    small_file: Path
    added: Path

    @classmethod
    def write(cls, bench: Bench, folder: Path) -> "Backup":
        base, added = folder / "base", folder / "added"
        files = data.write_files(base, bench.scaled(GIB, least=8 * MIB) - KIB, 4 * MIB)
        data.write_file(base / "small.bin", KIB, "small")
        data.write_files(added, bench.scaled(64 * MIB), 4 * MIB)
        return cls(base, files[0], base / "small.bin", added)


def put(tools: Sequence[Tool], source: Path) -> Sample:
    sample: dict[str, float] = {"payload": data.size_of(source)}
    for tool in tools:
        sample |= prefixed(tool.name, tool.put(source))
    return sample


def get_folder(bench: Bench, tools: Sequence[Tool], source: Path) -> Sample:
    """Restores the folder that was put last, on a new device."""
    sample: dict[str, float] = {"payload": data.size_of(source)}
    for tool in tools:
        with bench.scratch("device") as device:
            parent = device / "restored"
            sample |= prefixed(tool.name, tool.get_folder(source.name, parent, device / "state"))
            data.require_same_tree(source, parent / source.name)
    return sample


def get_file(bench: Bench, tools: Sequence[Tool], source: Path) -> Sample:
    sample: dict[str, float] = {"payload": source.stat().st_size}
    for tool in tools:
        with bench.scratch("file") as folder:
            copy = folder / source.name
            sample |= prefixed(tool.name, tool.get_file(source.parent.name, source.name, copy))
            data.require_same_file(source, copy)
    return sample


def bytes_moved(sample: Sample) -> float:
    return sample["vault.total.bytesUp"] + sample["vault.total.bytesDown"]


def wall_times(sample: Sample, what: str = "", at_most: float | None = None) -> list[Figure]:
    """Each tool's time, and the vault's over the others'; `at_most` is that over restic's."""
    vault, restic, rclone = (sample[f"{tool.name}.seconds"] for tool in (Vault, Restic, Rclone))
    return [
        Figure(f"{what}vault", vault, "s"),
        Figure(f"{what}restic", restic, "s"),
        Figure(f"{what}rclone crypt", rclone, "s"),
        Figure(f"{what}time over restic's", vault / restic, "×", at_most),
        Figure(f"{what}time over rclone crypt's", vault / rclone, "×"),
    ]
