// Deletes the holders of an index that lies apart, in the $slots with these prefixes.
MATCH (holder:{{label}}) WHERE holder.slot IN $slots
CALL { WITH holder DELETE holder } IN TRANSACTIONS OF 5000 ROWS
