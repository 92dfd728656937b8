"""Running a notebook's cells in the tests' own process, where their objects can be examined."""

import ast

import nbformat


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def run_cell(source, names):
    """Run a cell among `names`, and return the value that Jupyter would show."""
    tree = ast.parse(source)
    ending = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "cell", "exec"), names)
    return ending and eval(compile(ast.Expression(ending.value), "cell", "eval"), names)
