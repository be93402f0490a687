"""How far apart two nodes are. One method a file; `methods.METHODS` is the way in."""
