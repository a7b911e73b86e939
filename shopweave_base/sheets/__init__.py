"""CSV and XLSX files as sheets of text cells. It starts in files.py."""
