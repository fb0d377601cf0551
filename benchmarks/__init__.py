"""Speed beside a peer, measured in one run on one thread: ``make bench``."""
