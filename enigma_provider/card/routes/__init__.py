"""Routes: typing them, the airspace along them, and those on a card."""
