"""Charts as SVG text, for reports, papers and slides."""

import importlib
import logging

# Without a writable home, matplotlib makes do with a temporary folder, which is no news.
_log = logging.getLogger("matplotlib")
_level = _log.level
_log.setLevel(logging.ERROR)
try:
    importlib.import_module("matplotlib.font_manager")
finally:
    _log.setLevel(_level)
