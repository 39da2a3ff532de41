"""Results that a release stored still open."""

import json
from pathlib import Path

from mmo_compendium.runs.result_files import load

HERE = Path(__file__).parent


def test_results_of_format_1_open_whole():
    folder = HERE / "format_1" / "data" / "results"
    results = load("sample", HERE / "format_1")
    assert {part: len(rows) for part, rows in results.items()} == json.loads(
        (folder / "sample.manifest.json").read_text(encoding="utf-8")
    )["rows"]
    for part, rows in results.items():
        text = (folder / ("sample.csv" if part == "main" else f"sample.{part}.csv")).read_text(encoding="utf-8")
        assert rows.to_csv(index=False, float_format="%.7g", lineterminator="\n") == text
