"""From a class list to a mark sheet: graded assignments, and the mystery stock for a class."""
