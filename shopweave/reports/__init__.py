"""report.html for a run, a stress study and a comparison, with their charts as SVG files."""
