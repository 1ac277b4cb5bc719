"""Everything behind the algorithms, the data provider and the drop handler."""

from .released import finder

finder.install(__name__)
