"""Updating a card without losing what is the pilot's."""
