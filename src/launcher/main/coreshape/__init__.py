"""Chooses the ranks of a tensor decomposition: `coreshape.fit(x, budget="2%")`.

The package also holds the command `coreshape`, which must start without NumPy and JPype. So the
names below are imported at their first use.
"""

from typing import TYPE_CHECKING

__all__ = ["Fit", "Note", "fit", "load"]

if TYPE_CHECKING:
    from coreshape.door import Fit, Note, fit, load
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'coreshape' has no attribute '{name}'")
        from coreshape import door

        return getattr(door, name)
