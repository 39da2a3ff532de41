"""Speed and memory, as ratios measured in one run: `./reproduce.sh --benchmark [SECTION...]`."""
