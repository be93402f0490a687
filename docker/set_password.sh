# The image's entrypoint sources this before it starts Neo4j, and has set $neo4j_admin_cmd.
# Its own NEO4J_AUTH takes no password with a slash, and prints the one that it refuses.
${neo4j_admin_cmd} dbms set-initial-password -- "${INITIAL_PASSWORD}" || exit 1
unset INITIAL_PASSWORD
