"""The compendium: many runs, their stored results, and the papers that they are compared with.

It builds on `mmo_core`, which makes one run. Users reach it through `mmo_core.run_study`, `mmo_core.compare`, the
`mmo` command and the notebooks.
"""
