"""What goes wrong in a run: how it is drawn, how it strikes, and what is known of it."""
