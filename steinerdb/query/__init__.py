"""From a request to its answer. `pipeline.answer` takes every verb through the same five stages."""
