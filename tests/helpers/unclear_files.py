"""Tables and airspace files that do not say all that is needed to read them."""

from helpers.input_files import openair

NO_HEADER = (
    "Mill Weir,MW1,A,Weir and lock,120,51 30.600N 001 15.000W,\n"
    "Long Acre,LAC,A#,Runway,90,52 12.000N 000 45.300W,129.825\n"
)
NO_HEADER_MAPPING = {"header": False, "name": 1, "ident": 2, "elev_ft": {"column": 5, "unit": "m"}, "position": 6}
LONGITUDE_COLUMNS = ["LON °", "LON '", "LON ''"]
DMS_COLUMNS = (
    f"NOMBRE,ELEV (M),LAT °,LAT ',LAT '',{','.join(LONGITUDE_COLUMNS)}\n"
    "LOS PINOS,1100,26,15,36,104,30,18\n"
    "EL SAUZ,1900,23,45,0,102,7,12\n"
)
METRES = "".join(
    openair(f"TMA {number}", lower, "2900 STD", "AC C", f"V X=58:{number}0:00 N 014:00:00 E\nDC 2\n")
    for number, lower in enumerate(("450 MSL", "1050 MSL", "1350 MSL", "GND"))
)
