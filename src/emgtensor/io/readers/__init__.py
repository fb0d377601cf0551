"""A reader for each family of formats. Each gives every column of a file, before any is chosen as EMG."""
