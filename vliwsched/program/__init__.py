"""Operations, bundles, blocks, functions and what an input promises, for any instruction set."""
