"""The most characters in the formats' strings. They stand apart, so that the layers' fields need no numpy."""

STRING_LENGTH = 255  # Each of an airspace's.
IDENT_LENGTH, NAME_LENGTH = 6, 27  # A waypoint's.
FREQUENCY_TYPE_LENGTH, REMARK_LENGTH, SURFACE_LENGTH = 4, 50, 8
