"""The methods of `connect`, and the parts that they share."""
