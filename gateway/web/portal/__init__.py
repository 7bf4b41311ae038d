"""Pages for a party's own people. The party is always that of the login, never of the address."""
