# A dotted word after a space is part of its form.
# RUN: schedule -O1 -t unit_spec.toml
# CYCLES: = 1
 mv .l1 r1, r2
 neg .L2 r1, r3
