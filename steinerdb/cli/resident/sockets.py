"""Where the residents listen, and which of them may stand in for this process."""

import hashlib
import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
# The variables that Python and the libraries read as they load. A resident gets these and no other.
READ_AT_START = re.compile(
    r"HOME|LANG|TZ|XDG_CACHE_HOME|PYTHON.*"
    r"|(LC|LD|LLVMLITE|MALLOC|NPY|NUMBA|NUMPY|OMP|OPENBLAS|OPENSSL|PANDAS|PYDANTIC|RAPIDFUZZ|TYPER)_.*"
)
RIGHTS = re.compile(r"^(?:Uid|Gid|Groups|Cap\w+|NoNewPrivs|Seccomp\w*|Cpus_allowed):.*", re.MULTILINE)


def is_enabled() -> bool:
    """Windows has no fork, and macOS's own libraries may crash after one."""
    return sys.platform == "linux" and os.environ.get("STEINERDB_RESIDENT") != "0"


def private_folder() -> Path:
    """Whoever listens there is handed the environment, passwords included."""
    user = os.geteuid()
    parent = Path(os.environ.get("XDG_RUNTIME_DIR") or os.environ.get("TMPDIR") or "/tmp").resolve()
    for above in map(os.stat, [parent, *parent.parents]):
        if above.st_uid not in (0, user) or (above.st_mode & 0o022 and not above.st_mode & stat.S_ISVTX):
            raise PermissionError(f"Another user could replace a folder in {parent}.")
    folder = parent / f"steinerdb-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != user or found.st_mode & 0o077:
        raise PermissionError(f"{folder} is not a folder that only you can enter.")
    return folder


def start_variables() -> dict[str, str]:
    return {name: value for name, value in sorted(os.environ.items()) if READ_AT_START.fullmatch(name)}


def socket_name(command: list[str]) -> str:
    """It changes with all that a fork of the resident, which `command` starts, cannot take over from a question."""
    facts = [command, start_variables(), _code(), _confines()]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]  # a socket's whole path has at most 107 bytes


def _code() -> list[tuple[str, int]]:
    """No installer can set a file's time of change back, as it can that of modification."""
    libraries = [found for folder in sys.path for found in Path(folder).glob("*.dist-info")]
    kernels = PACKAGE / "kernels"  # it changes when numba's cache is deleted
    files = [Path(sys.executable), kernels, *libraries, *PACKAGE.rglob("*.py")]
    return sorted((str(file), file.stat().st_ctime_ns) for file in files)


def _confines() -> list[object]:
    own = Path("/proc/self")
    namespaces = sorted(str(link.readlink()) for link in (own / "ns").iterdir())
    status, limits, group = ((own / name).read_text(errors="replace") for name in ("status", "limits", "cgroup"))
    return [RIGHTS.findall(status), limits, group, namespaces, os.nice(0)]


def end_residents() -> None:
    """Each ends on seeing that its socket is gone. Questions that have begun go on."""
    if is_enabled():
        with suppress(OSError):
            for address in private_folder().iterdir():
                address.unlink(missing_ok=True)
