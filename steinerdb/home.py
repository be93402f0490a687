"""The user's own folder, which has the local server and what the indexer remembers."""

import os
from pathlib import Path

import platformdirs


def home_folder(chosen: str | os.PathLike[str] | None = None) -> Path:
    folder = chosen or os.environ.get("STEINERDB_HOME") or platformdirs.user_data_dir("steinerdb")
    return Path(os.path.expanduser(folder)).resolve()  # noqa: PTH111 (Path's raises for a user with no home)
