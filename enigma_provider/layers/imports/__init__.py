"""Files to layers."""
