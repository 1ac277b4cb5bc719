"""The card panel. It only calls the algorithms, and shows what they give."""
