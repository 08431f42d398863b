"""Sets up PyORAM's Path ORAM on a local file, or times reads from it. Runs in PyORAM's venv."""

import argparse
import json
import os
import pickle
import random
import sys
import time
from pathlib import Path
from typing import Any
from unittest import mock

import pyoram
from pyoram.oblivious_storage.tree.path_oram import PathORAM


def save_and_close(oram: Any, folder: Path) -> None:
    (folder / "client").write_bytes(pickle.dumps((oram.key, oram.stash, oram.position_map)))
    oram.close()


def set_up(folder: Path, content: bytes, block: int) -> dict[str, float]:
    oram = PathORAM.setup(
        str(folder / "tree"),
        block,
        len(content) // block,
        initialize=lambda i: content[i * block : (i + 1) * block],
    )
    bucket_blocks = oram.heap_storage.blocks_per_bucket
    save_and_close(oram, folder)
    return {"bucket_blocks": bucket_blocks, "stored": (folder / "tree").stat().st_size}


def read(
    folder: Path, content: bytes, block: int, count: int, cached_levels: int | None
) -> dict[str, float]:
    key, stash, positions = pickle.loads((folder / "client").read_bytes())
    settings = {} if cached_levels is None else {"cached_levels": cached_levels}
    oram = PathORAM(str(folder / "tree"), stash, positions, key=key, **settings)
    seconds = 0.0
    with (
        mock.patch("os.fsync", wraps=os.fsync) as fsync,
        mock.patch("os.fdatasync", wraps=getattr(os, "fdatasync", None), create=True) as fdatasync,
    ):
        for i in random.Random(1).sample(range(oram.block_count), count):
            start = time.perf_counter()
            found = oram.read_block(i)
            seconds += time.perf_counter() - start
            if found != content[i * block : (i + 1) * block]:
                sys.exit(f"PyORAM returned wrong bytes for block {i}")
    result = {
        "rate": count / seconds,
        "moved_ratio": (oram.bytes_sent + oram.bytes_received) / (count * block),
        "client_bytes": len(oram.heap_storage.cached_bucket_data),
        "syncs": fsync.call_count + fdatasync.call_count,
    }
    save_and_close(oram, folder)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("content", type=Path)
    parser.add_argument("block_size", type=int)
    parser.add_argument("--reads", type=int, help="read so many blocks; without it, set up")
    parser.add_argument("--cached-levels", type=int)
    args = parser.parse_args()
    pyoram.config.SHOW_PROGRESS_BAR = False
    content = args.content.read_bytes()
    if args.reads is None:
        result = set_up(args.folder, content, args.block_size)
    else:
        result = read(args.folder, content, args.block_size, args.reads, args.cached_levels)
    print(json.dumps(result))


if __name__ == "__main__":
    main()
