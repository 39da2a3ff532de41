"""Where data/ and notebooks/ are: in the checkout, or in the copy that an installed package carries."""

from pathlib import Path

_BUNDLE = Path(__file__).resolve().with_name("bundle")

IN_CHECKOUT = not _BUNDLE.is_dir()
ROOT = _BUNDLE.parents[1] if IN_CHECKOUT else _BUNDLE
