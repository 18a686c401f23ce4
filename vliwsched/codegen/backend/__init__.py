"""From the word graph to VEX text: selection, ordering, registers, layout."""
