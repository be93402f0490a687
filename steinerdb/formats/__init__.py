"""Files in, text out. Nothing here talks to a server."""
