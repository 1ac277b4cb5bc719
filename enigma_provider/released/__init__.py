"""Keeps the Python names of earlier releases working. Only `enigma_provider/__init__.py` knows of it."""
