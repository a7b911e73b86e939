"""Everything round the floor: Gantt chart, figures, lists, buttons and help."""
