"""`steinerdb bench`: methods and peers on the same questions, in one run."""
