"""An index is `current` after a build or a refresh, until the next commit."""


def commit_nothing(db):
    """Leave the data as it is, and an index that was proved `current` unverified."""
    [row] = db.cypher("CREATE (n) RETURN id(n) AS id")
    db.cypher("MATCH (n) WHERE id(n) = $id DELETE n", row)
