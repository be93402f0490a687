"""The command line. It imports little, since the resident may answer in its place."""

import sys
from importlib import import_module
from typing import Any

from steinerdb.cli.resident.client import hand_over
from steinerdb.cli.start_up import load


def main() -> None:
    status = hand_over()
    if status is not None:
        sys.exit(status)
    load("steinerdb.cli.commands").run()


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module 'steinerdb.cli' has no attribute {name!r}")
    return import_module("steinerdb.cli.commands").app
