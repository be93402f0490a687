"""The methods of `distance`, and the parts that they share."""
