"""The HTML page, and the tables that it exports."""
