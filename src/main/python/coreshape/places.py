"""Where coreshape's files lie, in a checkout or as pip installed them."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
INSTALLED = (_PACKAGE / "home").is_dir()
ROOT = _PACKAGE / "home" if INSTALLED else _PACKAGE.parents[3]
"""The checkout. A wheel brings a copy of it that has no tests, docs or solutions."""
