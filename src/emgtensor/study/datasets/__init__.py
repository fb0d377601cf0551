"""Where recordings come from, and one loader for each data set."""
