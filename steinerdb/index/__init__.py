"""The sketch index: how it is built, laid out and read. docs/index.md describes the stored form."""
