"""Reading the files that people really have.

A file goes one way: bytes, cells, table, plan, result.

- `files` turns bytes into `cells`, and `table` finds the headings above them.
- `roles` says what each column is from its `headings`, `rows` keeps those that are data,
  and `doubts` looks for what could still change the result. Each takes a frozen table and
  `plan`, and returns new ones or raises one of the `questions`.
- Each kind of data has a file that lists its roles, and builds its result from the plan.
  Nothing guesses after the plan.
"""

from lobsterlib.reading.finding import preview
from lobsterlib.reading.questions import Doubt, Question

__all__ = ["Doubt", "Question", "preview"]
