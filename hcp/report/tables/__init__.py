"""The tables of a report, each built once for the page and for every export."""
