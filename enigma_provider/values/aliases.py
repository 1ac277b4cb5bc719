"""What forms and tables call the fields of the plugin's layers. "Save Features As" can write these in their place."""

ALIASES = {
    **{
        name: name.capitalize()
        for name in "name type class level times weather airport runway surface remark text data".split()
    },
    "ident": "Identifier",
    "icao": "ICAO designation",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "lower_ft": "Floor in feet, for filters",
    "upper_ft": "Ceiling in feet, for filters",
    "freq1_mhz": "Frequency (MHz)",
    "freq2_mhz": "Second frequency (MHz)",
    "freq_mhz": "Frequency (MHz)",
    "freq_khz": "Frequency (kHz)",
    "comm_name": "Call sign",
    "exception": "Remark (exception)",
    "elev_ft": "Elevation (ft)",
    "seq": "Position in the route",
    "length_ft": "Length (ft)",
    "width_ft": "Width (ft)",
    "bearing": "Approach bearing (true)",
    "elev1_ft": "First threshold (ft)",
    "elev2_ft": "Second threshold (ft)",
    "ils_data": "ILS data (hex)",
}
# Of each layer of an Enigma file. One that has all of another's comes before it.
LAYER_FIELDS = tuple(
    names.split()
    for names in (
        "name icao type class lower upper lower_ft upper_ft freq1_mhz freq2_mhz comm_name exception level times "
        "weather",
        "seq ident name type elev_ft freq_khz",
        "ident name type elev_ft freq_khz",
        "ident name type elev_ft",
        "airport runway length_ft width_ft surface bearing elev1_ft elev2_ft ils_data",
        "airport type freq_mhz remark",
        "airport type text data",
    )
)
