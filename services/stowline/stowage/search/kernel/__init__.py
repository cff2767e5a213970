"""The search's hot loop: plain functions over one record (`state.WORLD`), which `build` compiles with numba.

Lengths are whole millimetres, so that touching and overlapping never hang on rounding. Sets of legs, calls, decks,
ramps and reach classes are bit masks. Nothing here allocates, and only numpy may be imported: the package's build
runs this code before the other dependencies are installed.
"""
