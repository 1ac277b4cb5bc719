"""Where the modules and names of release 0.1.0 are now. Paths are below `enigma_provider`, or start at `processing`."""

MODULES = {
    **dict.fromkeys(("processing.algorithm", "processing.inputs", "processing.run"), "released.run"),
    **{f"formats.{name}": f"support.{name}" for name in "errors files limits progress report text".split()},
    **{
        f"formats.{name}": f"values.{name}"
        for name in ("units", "codes", "quantities", "altitude", "frequency", "designation", "identifiers")
    },
    **{
        f"formats.{name}": f"formats.enigma.{name}"
        for name in "airports_reader airspace_reader airspace_scan kinds".split()
    },
    **{f"layers.{name}": f"chart.{name}" for name in "styles symbols forms icons".split()},
    **{f"formats.{name}": f"values.{name}" for name in ("airspace_types", "waypoint_types")},
    "formats.csv_table": "formats.tabular.csv_table",
    "formats.flightgear_codes": "formats.flightgear.codes",
    "geometry.openair_outline": "geometry.drawing",
    "layers.table": "tables.table",
    "layers.recognise": "tables.columns.recognition",
    "layers.sources": "tables.columns.publishers",
    "layers.openaip": "tables.columns.openaip",
    "layers.qualifiers": "tables.columns.qualifiers",
    "layers.data": "layers.layer_data",
    "layers.import_airports": "layers.imports.airport_layers",
    "layers.import_airspace": "layers.imports.airspace_layer",
    "layers.import_flightgear": "layers.imports.flightgear_layers",
    "layers.import_waypoints": "layers.imports.waypoint_layers",
    "layers.provider": "provider.data_provider",
    "layers.provider_metadata": "provider.metadata",
    "layers.uri": "provider.uri",
    "layers.document": "provider.opened_layer",
    "layers.editing": "provider.editing",
    "checks.common": "checks.printable",
}

# By the old path of their module, and then by their module now. Behind a colon is a name's new spelling.
NAMES = {
    "formats.airports": {
        "values.lengths": "FREQUENCY_TYPE_LENGTH REMARK_LENGTH SURFACE_LENGTH",
        "model.facilities": "THRESHOLDS NO_BEARING ILS_BIT NO_THRESHOLDS",
    },
    "formats.airspace": {
        "values.lengths": "STRING_LENGTH",
        "geometry.stored": "SEPARATOR SHORT_SEPARATOR TILE_COLUMNS TILE_ROWS TILE_SIZE TILE_MARGIN",
    },
    "formats.flightgear": {
        "formats.flightgear.scenery": "Position Words Point:Spot Strip Scenery",
        "formats.flightgear.fg14": "read",
    },
    "formats.kinds": {"support.errors": "naming"},
    "formats.openair": {
        "geometry.elements": "Position Circle ArcByAngles ArcBetween AirwayPoint Element",
        "formats.openair.commands": "Airspace:Definition read",
    },
    "formats.waypoints": {"released.functions": "encode"},
    "layers.collect": {
        "layers.inputs": "Input plain",
        "released.exports": "Settings collect",
        "tables.columns.picks": "scalars",
    },
    "layers.editing": {"provider.airspace_editor": "AirspaceEditor", "provider.waypoint_editor": "WaypointEditor"},
    "layers.export_airports": {"model.facilities": "UNTYPED_FREQUENCY", "released.exports": "Parts airport_records"},
    "layers.export_airspace": {
        "released.exports": "airspace_records",
        "formats.enigma.contents": "file_chunks:airspace_chunks",
    },
    "layers.export_card": {"released.exports": "Card Prepared prepare targets"},
    "layers.export_runways": {"model.facilities": "ELEVATIONS", "released.exports": "runways_of"},
    "layers.export_waypoints": {
        "released.exports": "read_points waypoint_records route_records encode report_missing_elevations",
        "card.build.exports": "check_route_name",
    },
    "layers.import_airports": {
        "formats.enigma.enigma_files": "read_file:read_airports",
        "formats.enigma.dataset": "names_from",
    },
    "layers.import_airspace": {"formats.enigma.enigma_files": "read_file:read_airspace"},
    "layers.import_openair": {"layers.imports.file_layers": "openair_layer"},
    "layers.import_waypoints": {"released.functions": "read_file:read_waypoint_file"},
    "layers.points": {"released.exports": "Points usable_points assign_idents", "tables.coordinates": "column_degrees"},
    "layers.qualifiers": {"released.functions": "complete"},
    "layers.recognise": {"released.functions": "recognise"},
    "layers.shapes": {"formats.sheet": "CURVE_SHARE Wanted fit_degrees", "layers.flattening": "flattener"},
    "layers.sources": {
        "tables.columns.field_names": "SECTIONS position_from_parts NAMES CODES IMPLIED_UNITS",
        "released.field_tables": "UNIT_ENDINGS COMPANIONS HEMISPHERES",
        "tables.columns.publishers": "Source:Publisher SOURCES:PUBLISHERS",
    },
    "layers.table": {"formats.sheet": "OTHER_KIND"},
    "layers.tile_grid": {"layers.card_layers": "tile_layer"},
    "layers.document": {"layers.imports.enigma_layers": "LAYERS"},
    "processing.parameters": {"released.functions": "OPENAIR_FILES"},
}
