"""The local search of `iga-ls`: what each child goes through, and with how much effort."""
