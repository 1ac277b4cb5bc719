"""Records to features, and back."""
