"""What the website and the command line show, with a file for each subject. Views only read.

No view shows a bid to anyone but its bidder before its auction has cleared.
"""
