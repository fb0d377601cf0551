"""Would another reading of an unclear passage change a verdict? Each study runs again, smaller, in one job."""
