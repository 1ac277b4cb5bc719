"""Drag-and-drop, Browser items and menu entries."""
