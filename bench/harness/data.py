"""Makes seeded incompressible data, and compares what comes back."""

import os
import random
from collections.abc import Iterator
from pathlib import Path

from harness.process import BenchError

KIB = 1 << 10
MIB = 1 << 20
GIB = 1 << 30
FILES_PER_FOLDER = 1000


def write_file(path: Path, size: int, seed: str) -> None:
    generator = random.Random(seed)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        for done in range(0, size, MIB):
            file.write(generator.randbytes(min(MIB, size - done)))


def write_files(folder: Path, total: int, each: int) -> list[Path]:
    """Writes `total` bytes in files of `each` bytes; the last may be shorter."""
    paths = []
    for index, done in enumerate(range(0, total, each)):
        paths.append(folder / f"{index:04}.bin")
        write_file(paths[-1], min(each, total - done), f"{folder.name}/{index}")
    return paths


def write_small_files(root: Path, count: int) -> None:
    """Writes files of 200 bytes to 1 KiB, in folders of FILES_PER_FOLDER."""
    generator = random.Random(count)
    for first in range(0, count, FILES_PER_FOLDER):
        folder = root / f"{first // FILES_PER_FOLDER:04}"
        folder.mkdir(parents=True)
        for index in range(first, min(first + FILES_PER_FOLDER, count)):
            (folder / f"{index:07}").write_bytes(generator.randbytes(generator.randint(200, KIB)))


def files_below(folder: str | Path) -> Iterator[os.DirEntry[str]]:
    """The regular files, without following links."""
    for entry in _entries(folder).values():
        if entry.is_dir(follow_symlinks=False):
            yield from files_below(entry.path)
        elif entry.is_file(follow_symlinks=False):
            yield entry


def size_of(folder: Path) -> int:
    return sum(entry.stat().st_size for entry in files_below(folder))


def require_same_file(expected: Path, actual: Path) -> None:
    with expected.open("rb") as wanted, actual.open("rb") as found:
        while (chunk := wanted.read(64 * KIB)) == found.read(64 * KIB):
            if not chunk:
                return
    raise BenchError(f"{actual} differs from {expected}")


def require_same_tree(expected: Path, actual: Path) -> None:
    """Compares names, kinds, contents and link targets."""
    wanted, found = _entries(expected), _entries(actual)
    if odd := wanted.keys() ^ found.keys():
        raise BenchError(f"only one of {expected} and {actual} has {min(odd)}")
    for name, entry in wanted.items():
        original, copy = expected / name, actual / name
        if _kind(entry) != _kind(found[name]):
            raise BenchError(f"{copy} is not a {_kind(entry)}, as {original} is")
        if entry.is_symlink():
            if original.readlink() != copy.readlink():
                raise BenchError(f"{copy} points elsewhere than {original}")
        elif entry.is_dir():
            require_same_tree(original, copy)
        else:
            require_same_file(original, copy)


def _entries(folder: str | Path) -> dict[str, os.DirEntry[str]]:
    with os.scandir(folder) as entries:
        return {entry.name: entry for entry in entries}


def _kind(entry: os.DirEntry[str]) -> str:
    return "link" if entry.is_symlink() else "folder" if entry.is_dir() else "file"
