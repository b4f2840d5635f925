r"""Turns claims about bytes, words and tables into arithmetic, which Z3 decides quickly.

    w : 1..2 --> {0,1} => (%v.(v : 1..2 --> {0,1} | 2 * v(2) + v(1)))(w) <= 3

becomes `(w1 = 0 or w1 = 1) & (w2 = 0 or w2 = 1) => 2 * w2 + w1 <= 3`. Wherever a term is defined,
its unfolded form has the same value, whatever values Z3 gives to the undefined terms within it.
"""
