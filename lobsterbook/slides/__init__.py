"""Lecture slides, made from each chapter's ``slides.yml`` and its notebooks' outputs."""

from lobsterbook.slides.writing import main

__all__ = ["main"]
