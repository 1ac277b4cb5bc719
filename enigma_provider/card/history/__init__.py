"""What a card remembers of its sources and its edits."""
