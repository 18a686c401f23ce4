"""Software pipelining of innermost loops: what ``-O3`` adds to ``-O2``.

For each loop of `pipeliner`: `trace` reads it, `body` turns it into values, `simplify` thins it
out, `graph` gives its dependences, `search` picks a modulo schedule, `registers` allocates it,
`expand` writes it out and `splice` puts it in the function.
"""
