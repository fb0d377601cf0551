"""The findings, the record of a run, and the page that shows them."""
