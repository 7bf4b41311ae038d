"""Auctions: planning, offers, bids and their cover, results, and the documents about them."""
