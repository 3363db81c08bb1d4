"""The Java side: finds the JDK, builds the library, and starts it."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import zlib
from pathlib import Path

from coreshape.places import APP, BUILT, INSTALLED, MODULES, ROOT, digest
from coreshape.system import fail, is_done, once, replace_folder, run, say

MAIN = "io.github.coreshape.cli.Main"
SOURCES = (
    "pom.xml",
    "src/*/pom.xml",
    *(f"src/{m}/main/**/*" for m in MODULES),
    "src/cli/archive/bin/*",
)


def home_of(name: str) -> str:
    """The Java behind a tool on the PATH. macOS has stand-ins there even if it has no Java."""
    tool = shutil.which(name)
    if not tool:
        return ""
    home = Path(tool).resolve().parent.parent
    if (home / "release").is_file():
        return str(home)
    settings = "-J-XshowSettings:properties" if name == "javac" else "-XshowSettings:properties"
    asked = subprocess.run([tool, settings, "-version"], capture_output=True, errors="replace")
    return "".join(re.findall(r"java\.home = (.+)", asked.stderr))


def choose_jdk() -> None:
    """Sets JAVA_HOME for Maven and kernels too, as the PATH's java may not be its javac's."""
    home = os.environ.get("JAVA_HOME", "").strip('"')  # Windows keeps typed quotes.
    if home := home or home_of("javac") or home_of("java"):
        os.environ["JAVA_HOME"] = os.path.abspath(home)


def jdk_tool(name: str) -> str:
    home = os.environ.get("JAVA_HOME")
    needed = "A JDK, 17 or newer, is needed, but {}; install one, or point JAVA_HOME at it."
    if not home:
        fail(needed.format("none is on the PATH"))
    tool = shutil.which(name, path=os.path.join(home, "bin"))
    if not tool:
        fail(needed.format(f"{home} has no '{name}'"))
    release = Path(tool).resolve().parents[1] / "release"
    if release.is_file() and re.search(rb'JAVA_VERSION="(\d|1[0-6])\b', release.read_bytes()):
        fail(needed.format(f"{release.parent} is older"))
    return tool


def maven() -> list[str]:
    jdk_tool("javac")
    mvn = shutil.which("mvn")
    if not mvn:
        fail("Maven is needed, but the PATH has no 'mvn'; install it and try again.")
    return [mvn, "--batch-mode", "--no-transfer-progress", "--quiet"]


def build(work: Path, *options: str, phase: str = "compile") -> None:
    """Makes work/app, and swaps it in whole, so that running commands keep their jars."""
    command = [*maven(), "-Plauncher", f"-Dwork={work.relative_to(ROOT).as_posix()}", *options]
    say("building the library")
    for folder in "maven", "next":
        shutil.rmtree(work / folder, ignore_errors=True)
    run(*command, phase, "jar:jar", cwd=ROOT, otherwise="the build failed; see above.")
    shutil.copytree(ROOT / "src/cli/archive/bin", work / "next/bin")
    replace_folder(work / "app", work / "next")


def sources() -> str:
    files = sorted(file for pattern in SOURCES for file in ROOT.glob(pattern) if file.is_file())
    inside = len(ROOT.as_posix())
    return digest(*((file.as_posix()[inside:], zlib.crc32(file.read_bytes())) for file in files))


def update() -> None:
    """In a checkout, builds the library unless its sources are those of the last build."""
    if not INSTALLED:
        once(APP, sources(), lambda: build(BUILT))


def version() -> str:
    """Changes with the library's build, its place and the JDK."""
    files = Path(jdk_tool("java")), *APP.glob("lib/coreshape-*.jar")
    return digest(*((str(file), file.stat().st_mtime_ns) for file in files))


def java(*options: str) -> list[str]:
    # Tensors come from malloc, and huge pages make their first touch far cheaper. Only glibc asks.
    os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
    return [jdk_tool("java"), f"@{APP / 'bin/java.options'}", *options]


def command(*words: str | Path, options: tuple[str, ...] = ()) -> list[str]:
    """The library's command line with these words."""
    extra = os.environ.get("JAVA_OPTS", "").split()
    return [*java(*options, *extra), "-cp", str(APP / "lib/*"), MAIN, *map(str, words)]


def quick_start(prepare: bool) -> tuple[str, ...]:
    """The option for class-data sharing: a trial fit saves its classes, parsed and verified."""
    folder, key = BUILT / "classes", version()
    classes = folder / "classes.jsa"

    def trial() -> None:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        header = b"{'descr': '|u1', 'fortran_order': False, 'shape': (8, 8, 8)}".ljust(117)
        entries = bytes(i * i % 251 for i in range(512))
        (folder / "x.npy").write_bytes(b"\x93NUMPY\x01\x00\x76\x00" + header + b"\n" + entries)
        words = "fit", folder / "x.npy", "--budget", "150", "--out", folder / "x.npz", "--json"
        fit = command(*words, options=(f"-XX:ArchiveClassesAtExit={classes}",))
        if subprocess.run(fit, stdin=subprocess.DEVNULL, capture_output=True).returncode:
            classes.unlink(missing_ok=True)  # Not every JDK can. The real fit tells other faults.

    if prepare and (INSTALLED or os.access(BUILT, os.W_OK)):
        once(folder, key, trial)
    ready = is_done(folder, key) and classes.is_file()
    return (f"-XX:SharedArchiveFile={classes}",) if ready else ()
