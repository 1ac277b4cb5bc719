"""Anybody's layer or file to a table of known columns, with all of it accounted for."""
