"""The numbers of a report, computed from its runs."""
