"""Keeps the Python names of earlier releases working. No other code of the plugin uses anything in here."""
