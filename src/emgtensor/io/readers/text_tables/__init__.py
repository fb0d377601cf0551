"""The general reader of text tables, on which the vendors' dialects build.

``source`` holds the lines, ``shape`` finds where the numbers start, ``header`` and ``body`` read what is above and
below that line, and ``table`` puts the columns on a regular clock.
"""
