"""A student's or an instructor's own copy of the book."""
