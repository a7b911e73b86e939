"""From a scenario's keys to a scenario: schema.py → expanding.py → document.py."""
