"""Pages for everyone. They show nothing that is not published."""
