"""The codes of `mappings/codes.toml`, by their meaning."""

import tomllib

from gateway import resources

_CODES: dict[str, dict[str, str]] = tomllib.loads(
    (resources.MAPPINGS / "codes.toml").read_text("utf-8")
)

AGGREGATION = _CODES["aggregation"]
ALLOCATION_MODE = _CODES["allocation_mode"]
BUSINESS = _CODES["business"]
CATEGORY = _CODES["category"]
CONTRACT = _CODES["contract"]
CURVE = _CODES["curve"]
DOCUMENT = _CODES["document"]
INDICATOR = _CODES["indicator"]
PROCESS = _CODES["process"]
ROLE = _CODES["role"]
STATUS = _CODES["status"]
UNIT = _CODES["unit"]
