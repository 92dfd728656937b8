"""Published results against recomputed ones: a paper's `card`, and the book's `summary`."""
