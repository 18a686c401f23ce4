"""Compile the scheduling core with Cython where that is possible; it runs as plain Python if not.

The project's metadata is in pyproject.toml. Set VLIWSCHED_PURE=1 to skip compiling.
"""

import os
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

CORE = Path("vliwsched/scheduling")
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the types are those of the .pxd files
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
}


class AllOrNothing(build_ext):
    """Compiled modules call each other in C, so if one fails to build, none may be installed."""

    def run(self):
        in_place = self.inplace
        self.parallel = self.parallel or True  # a job for each processor
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            self.warn(f"the scheduling core stays plain Python: {error}")
            self.inplace = False
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.inplace = in_place
            self.extensions = []


def extensions():
    """Return an extension for each module that has a .pxd file."""
    if os.environ.get("VLIWSCHED_PURE"):
        return []
    try:
        from Cython.Build import cythonize
    except ImportError:
        return []
    modules = []
    for types in sorted(CORE.glob("*.pxd")):
        twin = types.with_suffix(".pyx")
        source = twin if twin.exists() else types.with_suffix(".py")
        flags = ["-O2", "-g0"] if os.name == "posix" else []
        name = ".".join(types.with_suffix("").parts)
        modules.append(Extension(name, [source.as_posix()], extra_compile_args=flags))
    return cythonize(modules, build_dir="build/c", compiler_directives=DIRECTIVES, quiet=True)


setup(
    packages=[*find_packages(include=["vliwsched*"]), "vliwsched.targets"],
    package_dir={"vliwsched.targets": "targets"},
    ext_modules=extensions(),
    cmdclass={"build_ext": AllOrNothing},
)
