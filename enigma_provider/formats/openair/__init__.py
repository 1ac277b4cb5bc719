"""OpenAir airspace."""
