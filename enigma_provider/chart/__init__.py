"""Styles, symbols, labels and forms."""
