"""Jobs from a CSV or XLSX file: cells → header → shape → jobs. It starts in reading.py."""
