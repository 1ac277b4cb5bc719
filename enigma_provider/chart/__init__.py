"""Styles, symbols, labels and forms."""

# The name by which a form calls `provider/functions.py`, which registers itself before any form exists.
CHECK_FUNCTION = "enigma_can_save"
