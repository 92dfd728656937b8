"""The Sphinx extension that every ``_config.yml`` names. It is in `lobsterbook.site`."""

from lobsterbook.site import setup

__all__ = ["setup"]
