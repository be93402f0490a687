"""What `context` does: find the names in a question, and spread from them along what its other words favour."""
