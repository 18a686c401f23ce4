"""From the word graph to sequential assembly: selection, ordering, registers, layout."""
