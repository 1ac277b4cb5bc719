"""Anybody's columns to the model, with an account of each row and column."""
