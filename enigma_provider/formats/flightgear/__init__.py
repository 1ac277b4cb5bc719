"""FlightGear's and X-Plane's airports, navaids and fixes."""
