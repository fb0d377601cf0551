"""Readers and writers of recordings, layouts and sample sheets.

``reading`` and ``writing`` choose a format's module from ``readers`` or ``writers``. Those share ``columns``,
``clock``, ``names``, ``numbers``, ``decoding`` and ``stored``, which know no reader and no writer.
"""
