"""A module or a folder for each format, between its bytes and the model. `registry.py` lists them."""
