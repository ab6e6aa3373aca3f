"""What a bench stores: its rows, their journal, and how they are merged."""
