"""What the checks of all three formats share."""

NOT_ASCII = "A text has characters outside printable ASCII, which an instrument may not show."


def is_printable(text: str) -> bool:
    return text.isascii() and text.isprintable()
