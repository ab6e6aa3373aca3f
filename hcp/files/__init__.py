"""Reading what people and spreadsheets write: text, tables, numbers and clock times."""

from hcp.files.text import read_text as read_text
