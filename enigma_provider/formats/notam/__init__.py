"""NOTAM briefings: their layouts, the outlines in their words, and what each NOTAM means for a card."""
