"""`python -m mmo_core` is the `mmo` command, which it reaches through the table of old paths."""

from importlib import import_module

raise SystemExit(import_module("mmo_core.cli").main())
