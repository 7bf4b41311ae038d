"""The market rules as pure functions over immutable values: no I/O, XML or clock."""
