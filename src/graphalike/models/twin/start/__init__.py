"""Where wiring starts: fresh pockets, cliques, or a fresh map."""
