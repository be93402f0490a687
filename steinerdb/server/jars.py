"""Neo4j's jars, fetched once into the user's cache and checked against `jars.lock`."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import platformdirs
from filelock import FileLock

from steinerdb.errors import SteinerDBError
from steinerdb.progress import Progress

NEO4J_VERSION = "5.26.30"
MAVEN_COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy"
STEP = f"Fetching Neo4j {NEO4J_VERSION} (once, 125 MB)"


class Jar(NamedTuple):
    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def file(self) -> str:
        return "-".join(filter(None, [self.artifact, self.version, self.classifier])) + ".jar"


def locked_jars() -> list[Jar]:
    lines = Path(__file__).with_name("jars.lock").read_text("utf-8").splitlines()
    entries = (line.split() for line in lines if not line.startswith("#"))
    return [Jar(sha256, *coordinates.split(":")) for coordinates, sha256 in entries]


def jar_folder(progress: Progress) -> Path:
    """The folder that holds every locked jar. A jar appears there only once it is verified."""
    cache = Path(os.environ.get("STEINERDB_CACHE") or platformdirs.user_cache_dir("steinerdb"))
    folder = cache.absolute() / f"neo4j-{NEO4J_VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / "lock"):
        if missing := [jar for jar in locked_jars() if not (folder / jar.file).exists()]:
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                fetch = _fetch_with_maven if shutil.which("mvn") else _fetch_with_jgo
                for jar, path in zip(missing, fetch(missing, Path(scratch), progress), strict=True):
                    _verify(jar, path)
                    path.replace(folder / jar.file)
    return folder


def _verify(jar: Jar, path: Path) -> None:
    found = hashlib.sha256(path.read_bytes()).hexdigest()
    if found != jar.sha256:
        raise SteinerDBError(
            "download_failed",
            f"{jar.file} has SHA-256 {found}, not the expected {jar.sha256}. "
            "Delete it from your Maven repository (~/.m2), check your mirror, and try again.",
        )


def _fetch_with_maven(jars: list[Jar], scratch: Path, progress: Progress) -> list[Path]:
    """Maven goes first because it knows the user's mirrors and proxies."""
    items = "".join(
        f"<artifactItem><groupId>{jar.group}</groupId><artifactId>{jar.artifact}</artifactId>"
        f"<version>{jar.version}</version><classifier>{jar.classifier}</classifier></artifactItem>"
        for jar in jars
    )
    (scratch / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>steinerdb</groupId>"
        "<artifactId>jars</artifactId><version>1</version><build><plugins><plugin>"
        "<artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version><configuration>"
        f"<outputDirectory>.</outputDirectory><artifactItems>{items}</artifactItems>"
        "</configuration></plugin></plugins></build></project>"
    )
    progress(STEP, 0, 0)
    command = [shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", MAVEN_COPY]
    run = subprocess.run(command, cwd=scratch, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if run.returncode:
        raise _download_failed((run.stdout + run.stderr).strip().partition("\n")[0])
    return [scratch / jar.file for jar in jars]


def _fetch_with_jgo(jars: list[Jar], scratch: Path, progress: Progress) -> list[Path]:
    try:
        from jgo.maven import MavenContext  # noqa: PLC0415 (an extra)
    except ImportError:
        raise SteinerDBError(
            "maven_missing",
            "Fetching the local server needs Maven, and there is no `mvn` on the PATH. "
            "Run `pip install jgo`, or set NEO4J_URI to use another server.",
        ) from None
    maven = MavenContext(repo_cache=scratch, timeout=120)

    def fetch(jar: Jar) -> Path:
        release = maven.project(jar.group, jar.artifact).at_version(jar.version)
        try:
            return release.artifact(classifier=jar.classifier).resolve()
        except (OSError, RuntimeError) as error:
            raise _download_failed(f"{jar.file}: {error}") from error

    paths = []
    with ThreadPoolExecutor(4) as pool:
        for path in pool.map(fetch, jars):
            paths.append(path)
            progress(STEP, len(paths), len(jars))
    return paths


def _download_failed(cause: str) -> SteinerDBError:
    return SteinerDBError(
        "download_failed",
        f"Could not fetch Neo4j {NEO4J_VERSION} ({cause[:300]}). "
        "Check the network and try again, or set NEO4J_URI to use another server.",
    )
