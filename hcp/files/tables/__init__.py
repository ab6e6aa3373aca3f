"""Tables with headings, from spreadsheets, data frames and mappings."""
