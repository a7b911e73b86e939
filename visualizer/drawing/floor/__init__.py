"""The floor: its ground, signs, machines, blockages and vehicles."""
