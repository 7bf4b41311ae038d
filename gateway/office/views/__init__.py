"""What an operator may see, as plain records. None shows a bid before its auction clears."""
