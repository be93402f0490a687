// The sizes of labels and types, from the count store.
RETURN [{{sizes}}] AS sizes
