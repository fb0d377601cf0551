"""Claims, their outcomes on each data set under each reading, and the verdicts that sum them up."""
