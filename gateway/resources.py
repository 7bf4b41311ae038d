"""Where the shipped schemas, mappings and default configuration are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

CONFIG = _ROOT / "config"
MAPPINGS = _ROOT / "mappings"
SCHEMAS = _ROOT / "schemas"
