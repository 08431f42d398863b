"""S3 on loopback, behind a proxy that delays every request."""

import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.java import jdk
from harness.process import BenchError, Command, Environment
from harness.tools import Bucket

DELAY_MS = 20
_BUCKET = "vault"
_ENDPOINT = r"(http://127\.0\.0\.1:\d+)"
_START_SECONDS = 120


@dataclass(frozen=True)
class S3:
    """One bucket by its two routes, and an environment that has the server's credentials."""

    delayed: Bucket
    direct: Bucket
    env: Environment


@contextmanager
def start(class_path: str, folder: Path, env: Environment) -> Iterator[S3]:
    java = [jdk("java"), "-XX:+UseSerialGC", "-cp", class_path]
    server_command: Command = [*java, "org.rootvault.s3.testkit.S3TestServer", "0", folder / "s3"]
    with _Server(server_command, folder / "s3.log", env) as server:
        direct = server.wait_for(f"AWS_ENDPOINT_URL={_ENDPOINT}")
        names = ("AWS_REGION", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY")
        credentials = {name: server.wait_for(f"{name}=(.+)") for name in names}
        proxy_command = [*java, "org.rootvault.testkit.FaultProxy", direct, "0", "0", str(DELAY_MS)]
        with _Server(proxy_command, folder / "proxy.log", env) as proxy:
            delayed = proxy.wait_for(_ENDPOINT)
            yield S3(Bucket(_BUCKET, delayed), Bucket(_BUCKET, direct), {**env, **credentials})


class _Server:
    def __init__(self, command: Command, log: Path, env: Environment) -> None:
        self._log = log
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )

    def __enter__(self) -> "_Server":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()

    def wait_for(self, line: str) -> str:
        """Waits until a line like this is printed, and returns the pattern's group."""
        deadline = time.monotonic() + _START_SECONDS
        while not (match := re.search(f"^{line}\n", self._log.read_text(), re.MULTILINE)):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise BenchError(f"a test server did not start:\n{self._log.read_text()[-3000:]}")
            time.sleep(0.1)
        return match[1]
