"""Reading and writing the TSPTW's files."""
