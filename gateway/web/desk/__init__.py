"""Pages for the operator. They show no bid before its gate."""
