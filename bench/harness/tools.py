"""The product, restic and rclone crypt behind one interface."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from harness import install
from harness.context import Bench
from harness.process import BenchError, Environment, Finished, run, timed
from harness.results import Sample

PASSWORD = "benchmark password"


@dataclass(frozen=True)
class Bucket:
    name: str
    endpoint: str


class Tool(ABC):
    """A new repository: in `bucket` if there is one, or else in `folder` with the local state."""

    name: ClassVar[str]

    def __init__(self, folder: Path, env: Environment, bucket: Bucket | None = None) -> None:
        self.folder = folder / self.name
        self.folder.mkdir(parents=True)
        self.store = self.folder / "store"
        self.state = self.folder / "state"
        self.env = {**env, **self._settings(env, bucket)}
        self._create()

    @abstractmethod
    def _settings(self, env: Environment, bucket: Bucket | None) -> Environment: ...

    @abstractmethod
    def _create(self) -> None: ...

    @abstractmethod
    def put(self, source: Path) -> Sample:
        """Stores a folder under its own name."""

    @abstractmethod
    def get_folder(self, name: str, parent: Path, state: Path) -> Sample:
        """Restores a folder as `parent/name`, on the device whose local state is `state`."""

    @abstractmethod
    def get_file(self, name: str, file: str, target: Path) -> Sample:
        """Restores one file of a folder, on the device that stored it."""


class Vault(Tool):
    name = "vault"

    def _settings(self, env: Environment, bucket: Bucket | None) -> Environment:
        common = {"ROOTVAULT_PASSWORD": PASSWORD, "ROOTVAULT_HOME": str(self.state)}
        if bucket is None:
            return {**common, "ROOTVAULT_STORE": str(self.store)}
        store = f"s3://{bucket.name}/{self.name}"
        return {**common, "ROOTVAULT_STORE": store, "AWS_ENDPOINT_URL": bucket.endpoint}

    def _create(self) -> None:
        run([install.LAUNCHER, "init"], self.env)

    def put(self, source: Path) -> Sample:
        return self._counted("put", source, source.name)

    def get_folder(self, name: str, parent: Path, state: Path) -> Sample:
        return self._counted("get", name, parent / name, "--home", state)

    def get_file(self, name: str, file: str, target: Path) -> Sample:
        return self._counted("get", f"{name}/{file}", target)

    def ls(self, path: str, expected: list[str]) -> Sample:
        done = timed([install.LAUNCHER, "ls", path], self.env)
        if done.output.splitlines() != expected:
            raise BenchError(f"`vault ls {path}` does not list what was stored")
        return _times(done)

    def info(self) -> Any:
        return run([install.LAUNCHER, "info", "--json"], self.env).json()

    def _counted(self, *arguments: str | Path) -> Sample:
        done = timed([install.LAUNCHER, *arguments, "--stats", "--json"], self.env)
        counts = {
            f"{kind}.{name}": value
            for kind, members in done.json()["stats"].items()
            if isinstance(members, dict)
            for name, value in members.items()
        }
        return {**_times(done), **counts}


class Restic(Tool):
    name = "restic"

    def _settings(self, env: Environment, bucket: Bucket | None) -> Environment:
        store = f"s3:{bucket.endpoint}/{bucket.name}/{self.name}" if bucket else str(self.store)
        return {
            "RESTIC_REPOSITORY": store,
            "RESTIC_PASSWORD": PASSWORD,
            "RESTIC_CACHE_DIR": str(self.state),
            "AWS_DEFAULT_REGION": env["AWS_REGION"],
        }

    def _create(self) -> None:
        run(["restic", "init"], self.env)

    def put(self, source: Path) -> Sample:
        # From the parent, so that the snapshot holds no folders above the source.
        return _times(timed(["restic", "backup", "--", source.name], self.env, source.parent))

    def get_folder(self, name: str, parent: Path, state: Path) -> Sample:
        env = {**self.env, "RESTIC_CACHE_DIR": str(state)}
        return _times(timed(["restic", "restore", "latest", "--target", parent], env))

    def get_file(self, name: str, file: str, target: Path) -> Sample:
        snapshots = run(["restic", "snapshots", "--json"], self.env).json()
        (snapshot,) = (one["id"] for one in snapshots if Path(one["paths"][0]).name == name)
        return _times(timed(["restic", "dump", snapshot, f"/{name}/{file}"], self.env, into=target))


class Rclone(Tool):
    name = "rclone"
    # The flags make it keep all that the other two keep.
    _COPY = ("rclone", "copy", "--links", "--create-empty-src-dirs")

    def _settings(self, env: Environment, bucket: Bucket | None) -> Environment:
        common = {
            "RCLONE_CONFIG": str(self.folder / "rclone.conf"),
            "RCLONE_CACHE_DIR": str(self.state),
            "RCLONE_CONFIG_SEALED_TYPE": "crypt",
            "RCLONE_CONFIG_SEALED_PASSWORD": run(
                ["rclone", "obscure", PASSWORD], env
            ).output.strip(),
        }
        if bucket is None:
            return {**common, "RCLONE_CONFIG_SEALED_REMOTE": str(self.store)}
        return {
            **common,
            "RCLONE_CONFIG_SEALED_REMOTE": f"bucket:{bucket.name}/{self.name}",
            "RCLONE_CONFIG_BUCKET_TYPE": "s3",
            "RCLONE_CONFIG_BUCKET_PROVIDER": "Other",
            "RCLONE_CONFIG_BUCKET_ENDPOINT": bucket.endpoint,
            "RCLONE_CONFIG_BUCKET_REGION": env["AWS_REGION"],
            "RCLONE_CONFIG_BUCKET_ACCESS_KEY_ID": env["AWS_ACCESS_KEY_ID"],
            "RCLONE_CONFIG_BUCKET_SECRET_ACCESS_KEY": env["AWS_SECRET_ACCESS_KEY"],
        }

    def _create(self) -> None:
        run(["rclone", "mkdir", "sealed:"], self.env)

    def put(self, source: Path) -> Sample:
        return _times(timed([*self._COPY, source, f"sealed:{source.name}"], self.env))

    def get_folder(self, name: str, parent: Path, state: Path) -> Sample:
        env = {**self.env, "RCLONE_CACHE_DIR": str(state)}
        return _times(timed([*self._COPY, f"sealed:{name}", parent / name], env))

    def get_file(self, name: str, file: str, target: Path) -> Sample:
        return _times(timed(["rclone", "cat", f"sealed:{name}/{file}"], self.env, into=target))


def install_rivals(bench: Bench) -> None:
    install.debian_programs(Restic.name, Rclone.name)
    for name in (Restic.name, Rclone.name):
        bench.report.setting[name] = run([name, "version"], bench.env).output.splitlines()[0]


def beside_rivals(
    vault: Vault, env: Environment, turn: int, bucket: Bucket | None = None
) -> list[Tool]:
    """Returns the vault and new repositories of the others, in the order for this repetition."""
    folder = vault.folder.parent
    tools = [vault, Restic(folder, env, bucket), Rclone(folder, env, bucket)]
    first = turn % len(tools)
    return tools[first:] + tools[:first]


def _times(done: Finished) -> Sample:
    return {"seconds": done.seconds, "cpu_seconds": done.cpu_seconds}
