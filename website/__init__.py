"""The notebooks, the manual and a reference as a web site. `./reproduce.sh --site` builds it, and runs no notebook."""
