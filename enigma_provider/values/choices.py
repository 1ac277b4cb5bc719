"""What the algorithms' parameters offer and assume. QGIS asks at its start, so this imports nothing."""

DEFAULT_TOLERANCE = 10.0
DEFAULT_AIRFIELD_TYPE = "AIRFIELD"
KEEP_OPTIONS = ["All that is mine", "Only points and airfields", "Nothing"]
USUAL_RADIUS_NM, LONGEST_RADIUS_NM = 150, 3000  # Of a card's area around a place.
USUAL_MARGIN_NM, WIDEST_MARGIN_NM = 2, 50  # Beside a route.
USUAL_PICTURE_SIDE, PICTURE_SIDES = 640, range(16, 4097)  # In pixels.
