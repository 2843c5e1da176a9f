"""A laboratory for algorithms in synchronous radio networks.

The public interface is listed in ``__init__.pyi``, and everything else is private. Each name is
imported when it is first used, so that the command line starts quickly.
"""

import lazy_loader

__version__ = "0.5.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
