# NEO4J_PASSWORD=... docker compose -f docker/compose.yaml run --rm steinerdb load edges.csv --graph mine --write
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
    build:
      context: ..
      dockerfile: docker/Dockerfile
    profiles: [command] # `up` starts the server alone
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters of your own}
    volumes:
      - ${STEINERDB_FILES:-..}:/files

volumes:
  data:
