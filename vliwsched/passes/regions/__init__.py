"""-O2: rename registers and move operations between blocks, so that no path gets longer."""
