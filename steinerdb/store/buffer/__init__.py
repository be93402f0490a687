"""What a client keeps between requests, and when it may count as read live. docs/buffer.md has the contract."""
