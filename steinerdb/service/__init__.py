"""The doors for other programs: HTTP, MCP and the explorer. All pass their requests through one `Gate`."""
