"""Compiles the single-file programs in bench/java against the product's jars."""

import os
import shlex
from pathlib import Path

from harness.install import BENCH, ROOT
from harness.process import Command, Environment, run

LIBRARIES = str(ROOT / "vault-cli/target/lib/*")


def jdk(program: str) -> str:
    """Finds a program of the JDK that the launcher uses."""
    home = os.environ.get("JAVA_HOME")
    return f"{home}/bin/{program}" if home else program


def compiled(name: str, folder: Path, env: Environment) -> Command:
    """Returns the command that runs a program, which is compiled now so that no run pays for it."""
    source = BENCH / "java" / f"{name}.java"
    run([jdk("javac"), "-proc:none", "-cp", LIBRARIES, "-d", folder, source], env)
    flags = shlex.split(env.get("ROOTVAULT_JAVA_OPTS", ""))
    return [jdk("java"), *flags, "-cp", os.pathsep.join([str(folder), LIBRARIES]), name]
