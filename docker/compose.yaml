# NEO4J_PASSWORD=... docker compose -f docker/compose.yaml run --rm steinerdb load edges.csv --graph mine --write
# NEO4J_PASSWORD=... STEINERDB_TOKEN=... docker compose -f docker/compose.yaml up serve
# NEO4J_PASSWORD=... STEINERDB_GRAPH=mine docker compose -f docker/compose.yaml up watch
name: steinerdb

services:
  neo4j:
    image: neo4j:5.26
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    environment:
      EXTENSION_SCRIPT: /set_password.sh
      INITIAL_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters of your own}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    volumes:
      - data:/data
      - ./set_password.sh:/set_password.sh:ro
    healthcheck:
      test: [CMD, wget, --quiet, --spider, http://127.0.0.1:7474]
      interval: 3s
      retries: 60

  steinerdb:
    build: &build
      context: ..
      dockerfile: docker/Dockerfile
    profiles: [command] # `up` starts the server alone
    depends_on: &database
      neo4j:
        condition: service_healthy
    environment: &login
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters of your own}
    volumes:
      - ${STEINERDB_FILES:-..}:/files
      - &home home:/steinerdb # shared, so that each service knows when an index is current

  watch:
    build: *build
    profiles: [watch]
    depends_on: *database
    command: [index, watch, --write, "--graph=${STEINERDB_GRAPH:-}"]
    environment: *login
    volumes: [*home]
    restart: unless-stopped

  serve:
    build: *build
    profiles: [serve]
    depends_on: *database
    command: [serve, --host, 0.0.0.0, --allow-host, serve] # the name by which other containers know it
    ports:
      - 127.0.0.1:8467:8467
    environment:
      <<: *login
      # It refuses to start without one. To demand it here would stop the other services too.
      STEINERDB_TOKEN: ${STEINERDB_TOKEN:-}
    volumes: [*home]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8467/healthz')"]
      interval: 10s
    stop_grace_period: 40s # a request may take its timeout of 30 s, and a quarter more

volumes:
  data:
  home:
