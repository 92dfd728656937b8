"""What makes and runs *Counting Lobsters*. No notebook imports it.

`site` is the Sphinx extension, `slides` makes the decks, `course_pack` writes a reader's copy,
`classroom` sets and marks assignments, and `authoring` holds the authors' own tools.
"""
