"""Compile the hot code where that is possible; it runs as plain Python if not.

Cython compiles the scheduling core, and mypyc the modules that pyproject.toml lists. The project's
metadata is there too. Set VLIWSCHED_PURE=1 to skip compiling.
"""

import os
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

UNIX = os.name == "posix"
PROCESSORS = os.cpu_count() or 1
CYTHON_DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the types are those of the .pxd files
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
}
MYPY_SETTINGS = """
[mypy]
ignore_missing_imports = True
always_true = MYPYC
[mypy-vliwsched.jobs.*,vliwsched.problems.*]
follow_imports = skip
"""
"""What only the package's __init__ imports need not be read, which halves mypy's time."""
UNITS = 16
"""Into how many files mypyc's C is gathered. Each file pays for reading the same long headers."""


def core():
    """Return an extension for each module that has a .pxd file."""
    modules = []
    for types in sorted(Path("vliwsched/scheduling").glob("*.pxd")):
        twin = types.with_suffix(".pyx")
        source = twin if twin.exists() else types.with_suffix(".py")
        name = ".".join(types.with_suffix("").parts)
        flags = ["-O2", "-g0"] if UNIX else []
        modules.append(Extension(name, [source.as_posix()], extra_compile_args=flags))
    return modules


def native():
    """Return the one library of mypyc's modules, and the extension that starts each of them."""
    listed = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["tool"]["vliwsched"]["mypyc"]
    paths = [
        f"vliwsched/{folder}/{name}.py" for folder in listed for name in listed[folder].split()
    ]
    return [
        Extension("vliwsched.native__mypyc", paths),
        Extension("vliwsched.support.capsule", ["vliwsched/support/capsule.c"]),
    ]


def run_cython(extensions):
    """Replace the sources of the core by C."""
    from Cython.Build import cythonize

    options = {"build_dir": "build/c", "compiler_directives": CYTHON_DIRECTIVES, "quiet": True}
    for extension, made in zip(extensions, cythonize(extensions, **options), strict=True):
        extension.sources, extension.depends = made.sources, made.depends


def run_mypyc(library):
    """Replace the sources of the library by C."""
    from mypyc.build import mypycify

    folder = Path("build/mypyc")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "mypy.ini").write_text(MYPY_SETTINGS)
    arguments = [f"--config-file={folder / 'mypy.ini'}", *library.sources]
    options = {"multi_file": True, "group_name": "vliwsched.native", "target_dir": str(folder)}
    made = mypycify(arguments, opt_level="2", debug_level="0", **options)[0]
    modules = [Path(path) for path in made.sources if "__native_vliwsched" in path]
    modules.sort(key=lambda path: -path.stat().st_size)
    library.sources = [path for path in made.sources if Path(path) not in modules]
    library.sources.remove(str(folder / "int_ops.c"))
    library.sources.append("vliwsched/support/integers.c")  # which includes that file
    for number in range(UNITS):
        unit = folder / f"unit{number}.c"
        unit.write_text("".join(f'#include "{path.name}"\n' for path in modules[number::UNITS]))
        library.sources.append(str(unit))
    library.include_dirs = [*made.include_dirs, str(folder), str(folder / "vliwsched")]
    # The time goes into calls of the interpreter's library, so more would only slow the build.
    library.extra_compile_args = made.extra_compile_args + (
        ["-O1", "-w", "-fno-plt", "-fvisibility=hidden"] if UNIX else []
    )


class Build(build_ext):
    """Builds the core and the library side by side, with a compiler for each processor."""

    def build_extensions(self):
        core, native = self.extensions[:-2], self.extensions[-2:]
        compile_some = self.compiler.compile

        def compile_each(sources, **options):
            jobs = [compilers.submit(compile_some, [source], **options) for source in sources]
            return [path for job in jobs for path in job.result()]

        self.compiler.compile = compile_each
        with ThreadPoolExecutor(PROCESSORS) as compilers, ThreadPoolExecutor(PROCESSORS) as pool:
            jobs = []
            with self.all_or_nothing(core):
                run_cython(core)
                jobs = [pool.submit(self.build_extension, extension) for extension in core]
            with self.all_or_nothing(native):
                self.build_extension(native[1])  # fails soon where there is no compiler
                run_mypyc(native[0])
                self.build_extension(native[0])
            failures = [job.exception() for job in jobs]
        with self.all_or_nothing(core):
            for failure in filter(None, failures):
                raise failure

    @contextmanager
    def all_or_nothing(self, group):
        """Compiled modules call each other in C, so if one fails, none may be installed."""
        try:
            yield
        except (Exception, SystemExit) as error:
            self.warn(f"some hot code stays plain Python: {error!r}")
            for extension in group:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = [each for each in self.extensions if each not in group]


setup(
    packages=[*find_packages(include=["vliwsched*"]), "vliwsched.targets"],
    package_dir={"vliwsched.targets": "targets"},
    ext_modules=[] if os.environ.get("VLIWSCHED_PURE") else core() + native(),
    cmdclass={"build_ext": Build},
)
