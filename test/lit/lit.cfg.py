# ruff: noqa: F821  (lit provides `config` and `lit_config`)
import os

import lit.formats

build = os.path.abspath(lit_config.params["build"])
config.name = "abound"
config.test_format = lit.formats.ShTest()
config.suffixes = [".ab", ".abir", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.dirname(__file__)
config.test_exec_root = os.path.join(build, "test", "lit")
config.environment["PATH"] = os.pathsep.join(
    [os.path.join(build, "bin"), lit_config.params["llvm"], os.environ["PATH"]]
)
