"""Any document as words and tables, whatever its kind and dialect.

These functions show the bytes that they are given. Whether a reader may see them, as with a
sealed bid, is for the caller to settle.
"""

from gateway.web.documents.headlines import Headline, headline, headline_in_list
from gateway.web.documents.page import blocks, blocks_of
from gateway.web.documents.reading import readable

__all__ = ["Headline", "blocks", "blocks_of", "headline", "headline_in_list", "readable"]
