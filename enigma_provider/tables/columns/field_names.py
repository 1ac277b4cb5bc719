"""The names that any layer's fields are searched for, and how the parts of a value are put together.

A role is what an export needs: a field of the plugin's own layer, or a help such as `latitude` or `closed`. Names are
compared without case, accents and punctuation. They are English, and then German, French, Spanish, Italian, Dutch,
Portuguese and Afrikaans.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...support import as_text, key_of
from ...values.quantities import parse_number, tidy

AIRSPACE, POINTS, RUNWAYS, FREQUENCIES, SECTIONS = "airspace", "points", "runways", "frequencies", "sections"
_FAA_NO_FIGURE = -9998
DATUM_WORDS = {
    **dict.fromkeys(("ABOVE GROUND", "ABOVE GROUND LEVEL", "ABOVE SURFACE", "ÜBER GRUND", "UEBER GRUND"), "AGL"),
    **dict.fromkeys(("ABOVE SEA LEVEL", "ABOVE MEAN SEA LEVEL", "SEA LEVEL", "MEAN SEA LEVEL"), "AMSL"),
    **dict.fromkeys(("ÜBER NN", "ÜBER MEER", "QNH"), "AMSL"),
    "QNE": "STD",
}
# The letter O is missing: it is east in German, and west in French.
SIDES = {
    **dict.fromkeys("n north nord norte noord".split(), "N"),
    **dict.fromkeys("s south sud sued sur sul zuid suid z".split(), "S"),
    **dict.fromkeys("e east ost est este leste oost oos".split(), "E"),
    **dict.fromkeys("w west ouest oeste ovest wes".split(), "W"),
}


class Take(NamedTuple):
    """Where a role's value comes from. `convert` gets each field's value, or None for a field that is not there."""

    fields: str  # Separated by spaces.
    convert: Callable[..., Any] | None = None
    unit: str | None = None
    by_column: bool = False  # If so, it gets each field's whole column, since one row's value depends on the others.


def first_given(*values: Any) -> Any:
    return next((value for value in values if as_text(value)), None)


def joined(*values: Any) -> str:
    return " ".join(filter(None, map(as_text, values)))


def position_from_parts(degrees: Any, minutes: Any, seconds: Any, hemisphere: Any) -> str:
    side = as_text(hemisphere)
    return joined(degrees, first_given(minutes, seconds and 0), seconds, SIDES.get(key_of(side), side))


def all_given(*values: Any) -> tuple[str, ...]:
    return tuple([text for value in values if value and (text := as_text(value))])


def limit_from_parts(value: Any, unit: Any, datum: Any) -> Any:
    """A limit from its figure, unit and datum, as the FAA and AIXM hold them."""
    figure, unit, datum = parse_number(value), tidy(unit), tidy(datum)
    datum = DATUM_WORDS.get(datum, datum)
    if datum in ("UNL", "UNLTD", "UNLIMITED"):
        return "UNL"
    if "NOTAM" in datum:
        return "NOTAM"
    if figure is None:
        return joined(value, unit, datum) if tidy(value)[:1].isdigit() else first_given(value, datum)
    if figure == _FAA_NO_FIGURE:
        return f"none given ({as_text(value)})"
    return f"FL{as_text(value)}" if unit == "FL" else joined(value, unit, datum)


_NAME = "bezeichnung nom nombre nome naam"
_TYPE = "typ art tipo soort tipe"
_FREQUENCY = "frequenz funk frequence frecuencia frequenza frequentie frequencia frekwensie"
_COUNTRY = "iso_country country_code country land pays pais paese"
_AIRPORT = "flugplatz platz kennung oaci aerodrome aerodromo aeropuerto aeroporto vliegveld luchthaven lughawe"
_SURFACE = (
    "surface belag oberflache oberflaeche revetement superficie pavimento piso oppervlak ondergrond verharding fondo"
)
_RUNWAY = "piste bahn landebahn pista baan landingsbaan aanloopbaan qfu"
_REMARK = "bemerkung bemerkungen remarque remarques observaciones observacoes osservazioni opmerking opmerkingen"
# For layers of no known source, and for the roles that a source does not list: each role's names, best first.
NAMES = {
    AIRSPACE: {
        "name": f"name airspace_name title label airspace designation {_NAME} luftraum id",
        "icao": "icao icao_id icao_code ident designator",
        "type": f"type airspace_type type_code kind category {_TYPE} restriction",
        "class": "class airspace_class icao_class klasse classe clase klas",
        "lower": "lower lower_limit lower_alt lower_altitude floor base bottom low low_alt min_alt untergrenze "
        "unten plancher limite_inferieure limite_inferior limite_inferiore inferior inferiore ondergrens",
        "upper": "upper upper_limit upper_alt upper_altitude ceiling ceil top high high_alt max_alt obergrenze oben "
        "plafond limite_superieure limite_superior limite_superiore superior superiore techo teto bovengrens bogrens",
        "freq1_mhz": f"freq1 frequency1 freq frequency frequencies radio {_FREQUENCY}",
        "freq2_mhz": "freq2 frequency2",
        "comm_name": "comm_name call_sign station rufzeichen indicatif",
        "exception": f"exception exceptions remarks remark notes note comment {_REMARK}",
        "level": "level",
        "times": "times hours operating_hours times_of_use schedule zeiten horaires horario orario tijden tye",
        "weather": "weather",
        "country": _COUNTRY,
    },
    POINTS: {
        "ident": "ident identifier icao icao_code code short_name waypoint wpt designator gps_code local_code "
        "kennung kennzeichen kurzel oaci indicatif identifiant identificador identificativo indicativo codigo codice "
        "sigla kode fix_id id",
        "name": f"name long_name airport_name waypoint_name title description desc label {_NAME}",
        "type": f"type waypoint_type airport_type kind category {_TYPE}",
        "elev_ft": "elev elevation alt altitude height ele hohe hoehe platzhohe altitud elevacion altitudine "
        "elevazione quota hoogte elevacao",
        "freq_khz": f"freq frequency {_FREQUENCY}",
        "latitude": "latitude lat latitude_deg lat_deg latitude_dd lat_dd lat_decimal breite breitengrad latitud "
        "latitudine breedte breedtegraad y",
        "longitude": "longitude lon long lng longitude_deg lon_deg long_deg longitude_dd lon_dd long_dd "
        "long_decimal lange laenge langengrad laengengrad longitud longitudine lengte lengtegraad x",
        "seq": "seq sequence order no nr",
        "route": "route route_name route_id ruta rotta rota roete",
        "closed": "closed",
        "country": _COUNTRY,
        # A list of airfields often has each one's runway in its row.
        "runway": f"runway rwy {_RUNWAY}",
        "length_ft": "runway_length rwy_length length bahnlange longueur lunghezza comprimento",
        "width_ft": "runway_width rwy_width width bahnbreite largeur ancho larghezza largura",
        "surface": _SURFACE,
    },
    RUNWAYS: {
        "airport": f"airport airport_ident airport_code airport_id icao {_AIRPORT}",
        "runway": f"runway designation designator rwy {_RUNWAY} name ident",
        "length_ft": "length len lange laenge longueur longitud largo lunghezza lengte comprimento",
        "width_ft": "width breite largeur ancho anchura larghezza breedte wydte largura",
        "surface": _SURFACE,
        "bearing": "bearing",
        "elev1_ft": "elev1 elevation1",
        "elev2_ft": "elev2 elevation2",
        "ils_data": "ils_data",
        "heading": "heading true_heading",
        "closed": "closed",
        "lat1": "lat1 latitude1",
        "lon1": "lon1 longitude1",
        "lat2": "lat2 latitude2",
        "lon2": "lon2 longitude2",
    },
    FREQUENCIES: {
        "airport": f"airport airport_ident airport_code airport_id icao ident {_AIRPORT}",
        "type": f"type service {_TYPE} dienst servicio servizio servico diens",
        "freq_mhz": f"freq frequency {_FREQUENCY}",
        "remark": f"remark remarks description name {_REMARK} {_NAME}",
    },
    SECTIONS: {"airport": "airport airport_ident icao ident", "type": "type", "text": "text", "data": "data"},
}
# Where an airport's identifier does not fit, the first of these codes that does stands in for it.
CODES = Take("icao_code icao gps_code local_code", all_given)

# The words in a field's name that give its unit.
LENGTH_WORDS = {
    **dict.fromkeys("ft feet foot f fuss pieds pies piedi voet pes".split(), "ft"),
    **dict.fromkeys("m metres meters meter metre metros metri mts msnm".split(), "m"),
}
# GPX and OpenStreetMap agree on this one.
IMPLIED_UNITS = {"ele": "m"}
NOUNS = {
    **dict.fromkeys(("freq1_mhz", "freq2_mhz", "freq_mhz", "freq_khz"), "frequency"),
    **dict.fromkeys(("elev1_ft", "elev2_ft"), "threshold's elevation"),
    "elev_ft": "elevation",
    "length_ft": "length",
    "width_ft": "width",
    "comm_name": "call sign",
    "lower": "lower limit",
    "upper": "upper limit",
    "ident": "identifier",
}
