"""The methods of `nearest`, and the parts that they share."""
