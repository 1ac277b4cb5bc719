"""Small files of other programs, laid out from their documents."""

import io
import zipfile

CUP_HEADER = "name,code,country,lat,lon,elev,style,rwdir,rwlen,rwwidth,freq,desc\n"
CUP_POINTS = (
    '"Mühle Field",EDQX,DE,4830.000N,00915.000E,500.0m,5,084,800m,30m,123.505,"Cows, at times"\n'
    '"Meadow",MEAD,DE,4836.000N,00930.000E,1200ft,3,,,,,\n'
    '"Beacon",BCN,UK,5130.600N,00006.300W,100,9,,,,113.25,\n'
    '"Cape Strip",,ZA,3345.000S,01845.000E,50m,2,176,0.5nm,,,\n'
)
CUP_TASKS = (
    '-----Related Tasks-----\n"Out","???","Mühle Field","Beacon","Hut","Meadow","???"\nOptions,NoStart=12:00:00\n'
    'ObsZone=0,Style=2,R1=500m\nPoint=3,"Hut",HUT,DE,4900.000N,00900.000E,300m,1,,,,,\n'
)
CUP = CUP_HEADER + CUP_POINTS + CUP_TASKS

_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n'
PLAN_POINTS = (
    ("EDQX", "AIRPORT", "ED", 48.5, 9.25, "<comment>Mühle</comment><elevation>152.4</elevation>"),
    ("LBU", "NDB", "ED", 48.75, 9.5, ""),
    ("LBU", "VOR", "ED", 49, 9.75, ""),
    ("LBU", "VOR", "LF", 47, -1.5, ""),
    ("HUT", "USER WAYPOINT", "", 49.25, 10, "<altitude-ft>4500</altitude-ft>"),
)


def garmin_plan(order=(4, 2, 0, 1, 4), points=PLAN_POINTS):
    """The table's first point is in line 4, and each point has one line."""
    table = "".join(
        f"<waypoint><identifier>{ident}</identifier><type>{kind}</type><country-code>{country}</country-code>"
        f"<lat>{lat}</lat><lon>{lon}</lon>{more}</waypoint>\n"
        for ident, kind, country, lat, lon, more in points
    )
    route = "".join(
        f"<route-point><waypoint-identifier>{ident}</waypoint-identifier><waypoint-type>{kind}</waypoint-type>"
        f"<waypoint-country-code>{country}</waypoint-country-code></route-point>\n"
        for ident, kind, country, *_ in (points[at] for at in order)
    )
    return (
        f'{_DECLARATION}<flight-plan xmlns="urn:plan">\n<waypoint-table>\n{table}</waypoint-table>\n'
        f"<route>\n{route}</route>\n</flight-plan>\n"
    )


LITTLE_NAVMAP = f"""{_DECLARATION}<LittleNavmap><Flightplan>
<Procedures><SID><Name>HILL2A</Name></SID></Procedures>
<Waypoints>
<Waypoint><Name>Mühle</Name><Ident>EDQX</Ident><Type>AIRPORT</Type><Pos Lon="9.25" Lat="48.5" Alt="500.00"/></Waypoint>
<Waypoint><Ident>ABTAL</Ident><Type>WAYPOINT</Type><Pos Lon="9.5" Lat="48.75" Alt="4500.00"/></Waypoint>
<Waypoint><Ident>HUT</Ident><Type>USER</Type><Pos Lon="-1.5" Lat="47" Alt="3500.00"/></Waypoint>
</Waypoints>
</Flightplan></LittleNavmap>
"""
GPX = f"""{_DECLARATION}<gpx version="1.1">
<wpt lat="47.5" lon="8.5"><ele>304.8</ele><name>LONE</name></wpt>
<rte><name>Out</name>
<rtept lat="49" lon="9.75"><ele>914.4</ele><name>ZULU</name></rtept>
<rtept lat="48.5" lon="-9.25"><ele>152.4</ele><name>ALPHA</name><desc>Mühle</desc></rtept>
</rte>
<trk><trkseg><trkpt lat="47" lon="8"/><trkpt lat="47.1" lon="8"/></trkseg></trk>
</gpx>
"""
KML = f"""{_DECLARATION}<kml><Document><Folder><name>Club</name>
<Placemark><name>HUT</name><Point><coordinates>8.5,47.5,304.8</coordinates></Point></Placemark>
<Placemark><name>ZONE</name><ExtendedData><Data name="type"><value>DANGER</value></Data>
<Data name="lower"><value>GND</value></Data><Data name="upper"><value>FL65</value></Data></ExtendedData>
<Polygon><outerBoundaryIs><LinearRing><coordinates>8,47 9,47 9,48 8,48 8,47</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>8.2,47.2 8.4,47.2 8.4,47.4 8.2,47.2</coordinates></LinearRing>
</innerBoundaryIs></Polygon></Placemark>
</Folder></Document></kml>
"""

APT_HEADER = "I\n1100 Version - data cycle 2401\n\n"
APT = f"""{APT_HEADER}1 1200 1 0 XED001 Mühle Field
1302 icao_code EDQX
100 30.00 1 0 0.25 0 0 0 09 49.0 9.0 100 0 1 0 0 0 27 49.0 9.02 0 0 1 0 0 0
110 1 0.25 0 Apron
111 49.001 9.001
50 12282 ATIS
54 11800 Tower
1054 118005 Tower
1 300 0 0 OLD1 Old Strip
10 50.0 9.0 18x 180.0 2000 0100.0200 0.0 60 111111 3 0 0 0.25 0
10 50.0 9.001 xxx 180.0 500 0.0 0.0 30 161161 1 0 0 0.25 0
17 300 0 0 XH01 [H] Clinic
102 H1 50.5 9.5 0 20 20 2 0 0 0.25 0
16 10 0 0 XS01 [S] Lake
101 50 0 18 51.01 9.0 36 51.0 9.0
1 500 0 0 EDQY [X] Old Base
100 30.00 1 0 0.25 0 0 0 09 52.0 9.0 0 0 1 0 0 0 27 52.0 9.01 0 0 1 0 0 0
99
"""
NAV = """I
810 Version - data cycle 2013.10

2 47.5 -122.25 0 362 50 0.0 BF MÜHLE NDB
3 47.25 -122.5 354 11680 130 19.0 SEA SOUND VORTAC
12 47.25 -122.5 354 11680 130 0.0 SEA SOUND VORTAC
13 46.0 -120.0 100 10925 40 0.0 LON LONE DME
4 47.4 -122.3 338 11030 18 180.343 ISNQ KXYZ 16L ILS-cat-I
6 47.46 -122.3 425 11030 10 300180.343 ISNQ KXYZ 16L GS
7 47.6 -122.3 400 0 0 180.343 ---- KXYZ 16L OM
99
"""
NAV_WITH_REGIONS = (
    NAV.replace("810 ", "1150 ")
    .replace(" KXYZ", " KXYZ K1")
    .replace(" BF", " BF ENRT K1")
    .replace(" SEA", " SEA ENRT K1")
    .replace(" LON ", " LON ENRT K1 ")
)
FIX = "I\n600 Version - data cycle 2013.10\n\n 48.500000  009.250000 ABTAL\n-33.750000 -070.500000 SUDAM\n99\n"

_TITLES = ("ident", "lat", "lon", "elev_ft")
WORKBOOK = {
    "xl/workbook.xml": '<workbook xmlns:r="urn:r"><sheets><sheet name="Points" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Target="one.xml"/></Relationships>',
    "xl/sharedStrings.xml": f"<sst>{''.join(f'<si><t>{title}</t></si>' for title in _TITLES)}</sst>",
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm:ss"/></numFmts>'
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/one.xml": '<worksheet><sheetData><row r="1">'
    + "".join(f'<c r="{letter}1" t="s"><v>{at}</v></c>' for at, letter in enumerate("ABCD"))
    + '</row><row r="2"><c r="A2" t="inlineStr"><is><t>HUT</t></is></c><c r="B2" s="1"><v>1.979166666667</v></c>'
    '<c r="C2"><v>8.5</v></c><c r="D2"><f>500*2</f><v>1000</v></c></row></sheetData></worksheet>',
}
OPEN_DOCUMENT = {
    "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
    "content.xml": '<document><table name="Points"><table-row>'
    + "".join(f"<table-cell><p>{title}</p></table-cell>" for title in _TITLES)
    + '</table-row><table-row number-rows-repeated="1"><table-cell number-columns-repeated="1"><p>HUT</p></table-cell>'
    '<table-cell time-value="PT47H30M00S"><p>23:30:00</p></table-cell><table-cell value="8.5"/>'
    '<table-cell value="1000"/></table-row></table></document>',
}


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    """From names and contents, as a dictionary or as pairs. The same members always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return packed.getvalue()
