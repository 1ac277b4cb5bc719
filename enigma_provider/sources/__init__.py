"""Finding, unpacking, telling and dating what the user gave."""
