"""What every package needs: errors, limits, reading and writing files, and compiling."""
