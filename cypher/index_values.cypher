// The index properties $names of those among $ids whose stamp shows this build and their own id.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i AND n[$stamp] = $build + i
RETURN collect([i] + [name IN $names | n[name]]) AS rows
