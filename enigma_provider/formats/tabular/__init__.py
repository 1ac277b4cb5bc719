"""Tables of anybody's columns: delimited text and spreadsheets."""
