// Moves what a refresh has written, under the stamp $patch, into the serving slot. Each node moves whole.
MATCH (n{{labels}}) WHERE n[$patch_stamp] = $patch + id(n)
CALL {
  WITH n
  SET {{assignments}}
  SET n += $nulls
} IN TRANSACTIONS OF 2000 ROWS
