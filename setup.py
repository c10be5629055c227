"""Builds the Python package's extension with CMake. CMAKE_ARGS adds to its options."""

import importlib
import importlib.util
import os
import re
import shlex
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def project_version() -> str:
    text = (ROOT / "CMakeLists.txt").read_text()
    return re.findall(r"project\(\s*quadrille\s+VERSION\s+([\d.]+)", text)[0]


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        output = Path(self.get_ext_fullpath(extension.name)).resolve()
        options = [
            "-DCMAKE_BUILD_TYPE=Release",
            "-DCMAKE_UNITY_BUILD=ON",
            "-DCMAKE_UNITY_BUILD_BATCH_SIZE=16",
            "-DBUILD_SHARED_LIBS=OFF",
            "-DQUADRILLE_BUILD_COMMAND=OFF",
            "-DQUADRILLE_BUILD_PYTHON=ON",
            f"-DPython_EXECUTABLE={sys.executable}",
            f"-DCMAKE_LIBRARY_OUTPUT_DIRECTORY={output.parent}",
        ]
        if importlib.util.find_spec("pybind11"):  # Otherwise CMake finds the system's.
            options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))

        # Without --fresh, an earlier build's CMAKE_ARGS would linger in the cache.
        self.spawn(["cmake", "--fresh", "-S", str(ROOT), "-B", self.build_temp, *options])
        self.spawn(["cmake", "--build", self.build_temp, "-t", "quadrille_python", "-j", jobs])


setup(
    version=project_version(),
    ext_modules=[Extension("quadrille._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
