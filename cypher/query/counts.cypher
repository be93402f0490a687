// The sizes of the graph's labels and types. The count store has them, so nothing is scanned.
RETURN [{{counts}}] AS counts
