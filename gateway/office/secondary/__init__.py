"""The secondary market: transfers, resales, and the payout of unnominated rights."""
