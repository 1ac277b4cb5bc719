"""The formats that the plugin writes for other devices."""
