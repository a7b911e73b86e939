"""Shopweave: schedule a shop's machines and AGVs together.

The names in `shopweave.public` are the API. They are imported on first use, so that the command
line can take charge of Ctrl-C before anything slow is loaded.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from shopweave.name_clashes import refuse_name_clashes as _refuse_name_clashes
from shopweave.version import __version__ as __version__

_refuse_name_clashes()

if TYPE_CHECKING:
    from shopweave.public import *  # noqa: F403
else:

    def __getattr__(name):
        public = _import_module("shopweave.public")
        if name not in ("__all__", *public.__all__):
            raise AttributeError(f"module 'shopweave' has no attribute {name!r}")
        return getattr(public, name)

    def __dir__():
        return [*globals(), *__getattr__("__all__")]
