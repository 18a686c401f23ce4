"""Software pipelining of innermost loops: what ``-O3`` adds to ``-O2``.

`trace` reads a loop, `body` turns it into values, `simplify` thins it out, `memory` and `graph`
give its dependences, `search` picks a modulo schedule, `registers` allocates it, `expand` writes
it out and `splice` puts it in the function.
"""
