"""The card panel. It changes a card only through the algorithms."""
