"""Includes run only downwards: jobctl, then spool and engine, then fileio."""
import re
import unittest

from support import ROOT

STORE = {"store", "schema", "catalog", "content", "workspace"}
MAY_INCLUDE = {
    "jobctl": {"jobctl", "spool", "engine", "fileio"},
    "spool": {"spool", "fileio"},
    "engine": {"engine", "fileio"},
    "fileio": {"fileio"},
}


def includes(folder):
    for path in sorted((ROOT / folder).rglob("*.[ch]")):
        for included in re.findall(r'^#\s*include\s*([<"].*?)[>"]', path.read_text(), re.MULTILINE):
            yield str(path.relative_to(ROOT)), included


class Structure(unittest.TestCase):
    def test_a_layer_includes_only_those_below_it(self):
        wrong = [(path, name) for layer, allowed in MAY_INCLUDE.items() for path, name in includes(layer)
                 if name[0] == '"' and name[1:].split("/")[0] not in allowed]
        self.assertEqual(wrong, [])

    def test_the_engine_never_reaches_the_database(self):
        headers = {path: name for path, name in includes("fileio") if path.endswith(".h") and "sqlite" in name}
        forbidden = {f'"{path}' for path in headers} | {f'"fileio/{name}.h' for name in STORE} | {"<sqlite3.h"}
        self.assertEqual([pair for pair in includes("engine") if pair[1] in forbidden], [])

    def test_the_algebra_knows_nothing_of_pli(self):
        self.assertEqual([pair for pair in includes("engine/formac") if "pli" in pair[1].split("/")], [])

    def test_the_shared_helpers_include_only_one_another(self):
        self.assertEqual([pair for pair in includes("fileio/base") if re.match(r'"(?!fileio/base/)', pair[1])], [])
