"""The search's hot loop: plain functions over one record (`state.World`), which `build` compiles with numba.

Lengths are millimetres, and slots are whole ones, so that touching and overlapping never hang on rounding. Sets of
legs, calls, operations, decks and links are bit masks. Operation 2n loads leg n, and 2n + 1 discharges it. Loading is
treated as a discharge run backwards, so every way leads from a place to the quay.

Nothing here allocates, and only numpy may be imported: the package's build runs this code before the other
dependencies are installed.
"""
