"""The items that a pilot adds to a card."""
