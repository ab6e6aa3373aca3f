"""What a report reads: results folders, their journals and published figures."""
