// The sizes of labels and types, for a login that may not read the whole count store.
RETURN [{{sizes}}] AS sizes
