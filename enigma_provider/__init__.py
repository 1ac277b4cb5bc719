"""Everything behind the algorithms, the data provider and the drop handler."""
