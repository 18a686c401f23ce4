"""Operations, bundles, blocks, control flow and memory aliasing, for any instruction set."""
