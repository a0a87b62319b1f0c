"""FuzzyHub: where to put hubs when flows are uncertain.

The names in `__init__.pyi` are the whole public API, described in `docs/api.md`. Everything else is internal.
"""

import lazy_loader

# So a worker waits for no library that it never uses, and the command line is ready for Ctrl-C at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
