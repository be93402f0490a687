"""Servers other than the local one, for `pytest --neo4j-image` and `--neo4j-version`."""

import secrets
import socket
import subprocess
import time
from contextlib import contextmanager

from steinerdb.server.local import JVM_FLAGS, Running


@contextmanager
def in_container(image):
    from testcontainers.community.neo4j import Neo4jContainer

    container = Neo4jContainer(image, password=secrets.token_hex(16))
    container.ports[str(container.port)] = ("127.0.0.1", None)  # `with_bind_ports` takes no host address
    with container:
        yield Running(0, container.get_connection_url(), container.password)


@contextmanager
def from_maven(version, language, folder):
    """A release of 2026 or later, on the `java` of the PATH."""
    (folder / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>x</groupId><artifactId>x</artifactId><version>1</version>"
        "<dependencies><dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId>"
        f"<version>{version}</version></dependency></dependencies></project>"
    )
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
    subprocess.run(
        ["mvn", "-B", "-q", goal, "-DincludeScope=runtime", "-Dmdep.outputFile=jars"], cwd=folder, check=True
    )
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    settings = {
        "server.default_listen_address": "127.0.0.1",
        "server.bolt.enabled": "true",
        "server.bolt.listen_address": address,
        "server.bolt.advertised_address": address,
        "server.memory.pagecache.size": "128m",
        "db.query.default_language": f"CYPHER_{language}",
        "db.transaction.monitor.check.interval": "200ms",
    }
    off = "server.http.enabled dbms.usage_report.enabled client.allow_telemetry server.fleet_discovery.enabled"
    off += " dbms.fleet_manager.enabled server.config.strict_validation.enabled db.tx_log.preallocate"
    lines = [f"{name}={value}\n" for name, value in (settings | dict.fromkeys(off.split(), "false")).items()]
    (folder / "neo4j.conf").write_text("".join(lines))

    opens = "--add-opens=java.base/java.util.concurrent=ALL-UNNAMED"
    java, password = ["java", *JVM_FLAGS, opens, "-Xmx1g", "-cp", (folder / "jars").read_text()], secrets.token_hex(16)
    (folder / "password").write_text(password)
    tool = ["env", f"NEO4J_HOME={folder}", f"NEO4J_CONF={folder}", *java, "org.neo4j.cli.AdminTool"]
    subprocess.run([*tool, "dbms", "set-initial-password", f"@{folder / 'password'}"], check=True)
    entry = ["org.neo4j.server.Neo4jCommunity", f"--home-dir={folder}", f"--config-dir={folder}", "--console-mode"]
    with (
        (folder / "console.log").open("w") as log,
        subprocess.Popen([*java, *entry], stdout=log, stderr=log) as process,
    ):
        try:
            while " Started." not in (folder / "console.log").read_text():
                assert process.poll() is None, (folder / "console.log").read_text()
                time.sleep(0.2)
            yield Running(process.pid, f"bolt://{address}", password)
        finally:
            process.terminate()
