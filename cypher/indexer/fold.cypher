// A change for each_node: moves what a refresh of format 1 has written, under the stamp $patch, into the serving slot.
WHERE n[$patch_stamp] = $patch + id(n)
SET {{assignments}}
SET n += $nulls
