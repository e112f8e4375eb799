#!/usr/bin/env python3
"""Holds the JSON Schema to the demos and to the frozen files, which the reader is held to too."""
import json
import unittest
from pathlib import Path
from typing import Any, Iterator

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = json.loads((ROOT / "scenes/keyline.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
DEMOS = sorted(ROOT.glob("scenes/*.scene.json"))
FROZEN = sorted(ROOT.glob("tests/compat/v1/*.scene.json"))


def members(value: Any) -> Iterator[tuple[str, Any]]:
    """Every name and value of every object within `value`."""
    if isinstance(value, dict):
        yield from value.items()
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from members(item)


class SchemaTest(unittest.TestCase):
    def test_is_a_schema(self) -> None:
        jsonschema.Draft7Validator.check_schema(SCHEMA)

    def test_accepts_our_files(self) -> None:
        self.assertGreaterEqual(len(DEMOS), 10)
        for file in DEMOS + FROZEN:
            with self.subTest(file.name):
                VALIDATOR.validate(json.loads(file.read_text()))

    def test_frozen_files_use_every_field_and_word(self) -> None:
        used = list(members([json.loads(file.read_text()) for file in FROZEN]))
        fields = {field for name, value in members(SCHEMA) if name == "properties" for field in value}
        self.assertEqual(fields, {name for name, _ in used})
        words = {word for name, value in members(SCHEMA) if name == "enum" for word in value}
        self.assertEqual(words - {value for _, value in used if isinstance(value, str)}, set())

    def test_refuses_mistakes(self) -> None:
        channel = {"node": "a", "property": "scale.x", "keys": []}
        for fields in [
            {"keyline": 2},
            {"nodes": [{"mesh": "shpere"}]},
            {"nodes": [{"children": [{"scael": 2}]}]},
            {"nodes": [{"path": {"closed": True}}]},
            {"nodes": [{"material": {"color": "red"}}]},
            {"clips": [{"channels": [channel | {"property": "scale.w"}]}]},
            {"clips": [{"channels": [channel | {"keys": [[0]]}]}]},
        ]:
            with self.subTest(fields):
                self.assertFalse(VALIDATOR.is_valid({"keyline": 1} | fields))


if __name__ == "__main__":
    unittest.main()
