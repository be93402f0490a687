// Makes a change to each node n, which is $ids[i], in one transaction for each list of places in $groups.
// If it goes on after an error, `failed` has the groups that were rolled back.
UNWIND $groups AS places
CALL {
  WITH places
  UNWIND places AS i
  MATCH (n) WHERE id(n) = $ids[i]
  WITH n, i
  {{change}}
  RETURN count(*) AS nodes
} IN TRANSACTIONS OF 1 ROW ON ERROR {{on_error}}
RETURN sum(nodes) AS changed, collect(CASE WHEN nodes IS NULL THEN places END) AS failed
