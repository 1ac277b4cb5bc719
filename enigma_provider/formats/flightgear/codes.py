"""The code letters of FlightGear's FG1.4 files, in words."""

AIRPORT_KINDS = {"A": "AIRPORT", "H": "HELIPORT", "S": "SEAPLANE BASE"}
ILS_KINDS = {"L": "localiser only", "I": "ILS or LOC/DME", "S": "SDF", "D": "LDA", "M": "MLS"}
# In the file's order: the abbreviation for the point's name, and its Enigma type. The localiser's depend on the line.
ILS_PARTS = {
    "localiser": (None, None),
    "glide slope": ("GS", "OTHER NAV"),
    "DME": ("DME", "OTHER NAV"),
    "outer marker": ("OM", "FAN MARKER"),
    "middle marker": ("MM", "FAN MARKER"),
    "inner marker": ("IM", "FAN MARKER"),
}

_APPROACH_LIGHTS = (
    "A=ALS,B=ALSF-I,C=ALSF-II,D=CAL,E=CAL-II,F=LDIN,G=MALS,H=MALSF,I=NSTD,J=MALSR,K=MIL OVRN,L=ODALS,M=RAIL,N=none,"
    "O=SALS,P=SALSF,Q=SSALF,R=SSALR,S=SSALS"
)
_SURFACES = "A=ASPHALT,C=CONCRETE,T=TURF,D=DIRT,G=GRAVEL,W=WATER,L=LAKEBED,M=MATS,X=OTHER"
_YES_NO = {"Y": "yes", "N": "no"}
# By the name of the field that takes the word.
LETTERS = {
    **dict.fromkeys(("tower", "buildings", "guard_lts", "tdz_lts", "reil", "dme"), _YES_NO),
    "usage": {"C": "civilian", "M": "military"},
    # The FAQ's own taxiway has G here, for the green that such lights are.
    "centre_lts": {**_YES_NO, "G": "green"},
    "surface": dict(pair.split("=") for pair in _SURFACES.split(",")),
    "markings": {"V": "visual", "P": "precision", "R": "non-precision", "B": "buoys", "N": "none"},
    "edge_lts": {"N": "none", "H": "high", "M": "medium", "L": "low", "B": "blue", "R": "red"},
    "slope_ind": {"N": "none", "V": "VASI", "P": "PAPI"},
    "appr_lts": dict(pair.split("=") for pair in _APPROACH_LIGHTS.split(",")),
}
BESIDE_A_LOCALISER = ("glide slope", "DME")  # An ILS is one point on a card, and these parts are none.
