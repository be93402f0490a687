"""The methods of `collect`, and of `connect` under a direction. They share the directed solver."""
