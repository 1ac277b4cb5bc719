"""The `enigma` data provider, and saving edits."""
