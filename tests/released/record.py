"""Keep what a release promises, for the tests of every later one.

    python tests/released/record.py COMMIT

It runs that commit's code on `COMMIT/program.py`, which is written for it, and adds to that folder:
- surface.txt: its public names, arguments, flags and error codes
- home.tar.xz: the local server's folder, after the program's `store`
- answers.json: what the program's `ask` returned
"""

import io
import json
import os
import runpy
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
OF_THIS_MACHINE = {"logs", "console.log", "pid", "lock"}


def record(folder):
    from surface import surface

    from steinerdb import SteinerDB
    from steinerdb.server.local import LocalServer

    program = runpy.run_path(folder / "program.py")
    (folder / "surface.txt").write_text("".join(f"{line}\n" for line in surface()), "utf-8")
    home = Path("home").resolve()
    try:
        with SteinerDB.local(home) as db:
            program["store"](db)
        (folder / "answers.json").write_text(json.dumps(program["ask"](home), indent=1) + "\n", "utf-8")
    finally:
        LocalServer(home).stop()
    with tarfile.open(folder / "home.tar.xz", "w:xz") as archive:
        archive.add(home, ".", filter=portable)


def portable(member):
    if Path(member.name).name in OF_THIS_MACHINE:
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main(commit):
    """The record is made in a process of its own, which imports the release."""
    with tempfile.TemporaryDirectory() as scratch:
        packed = subprocess.check_output(["git", "archive", commit, "steinerdb", "cypher"], cwd=HERE.parents[1])
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(scratch, filter="data")
        path = os.pathsep.join(map(str, [scratch, HERE, HERE.parent / "support"]))
        code = "import sys, record; record.record(record.HERE / sys.argv[1])"
        subprocess.run(
            [sys.executable, "-c", code, commit], cwd=scratch, env=os.environ | {"PYTHONPATH": path}, check=True
        )


if __name__ == "__main__":
    main(sys.argv[1])
