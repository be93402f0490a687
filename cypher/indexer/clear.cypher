// Removes the index properties that $nulls names, in transactions of bounded size.
MATCH (n{{label}}) WHERE any(name IN $stamps WHERE n[name] IS NOT NULL)
CALL { WITH n SET n += $nulls } IN TRANSACTIONS OF 10000 ROWS
