"""The book's Sphinx extension, which ``_config.yml`` names."""

from lobsterbook.site.extension import setup

__all__ = ["setup"]
