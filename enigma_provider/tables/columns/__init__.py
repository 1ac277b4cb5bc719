"""Which column means what: by its name, its publisher, or the columns beside it."""
