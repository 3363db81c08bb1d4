"""Native libraries that the system's own loader refuses: in the shell, in Java and in a kernel."""

import os
import platform
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

import nbformat
import pytest

from coreshape import course
from shell import FIT, call

pytestmark = [
    pytest.mark.packaging,
    pytest.mark.skipif(platform.system() != "Linux", reason="These are Linux's faults."),
]

APP = course.ROOT / "target/launcher/app"
PLATFORM = "linux-" + platform.machine().replace("aarch64", "arm64")
START = f"The native libraries cannot be loaded on {PLATFORM}, as "
PROGRAM = """class Twice {
  public static void main(String[] args) {
    for (int time = 0; time < 2; time++) {
      try {
        io.github.coreshape.tensor.Tensor.of(new double[] {1, 2, 3, 4}, 2, 2).toINDArray();
      } catch (UnsatisfiedLinkError e) {
        System.out.println(e.getMessage());
      }
    }
  }
}"""


def app_with(folder: Path, library: str, change: Callable[[bytes], bytes] | None) -> Path:
    """The app with a change to this library's native files, or without them."""
    (folder / "lib").mkdir()
    (folder / "bin").mkdir()
    for file in APP.glob("bin/*"):
        (folder / "bin" / file.name).write_bytes(file.read_bytes())
    for jar in APP.glob("lib/*.jar"):
        copy = folder / "lib" / jar.name
        if not jar.match(f"{library}-*-linux-*.jar"):
            copy.symlink_to(jar)
        elif change:
            with zipfile.ZipFile(jar) as old, zipfile.ZipFile(copy, "w") as new:
                for name in old.namelist():
                    new.writestr(name, change(old.read(name)) if ".so" in name else old.read(name))
    return folder / "bin/coreshape"


def newer_glibc(code: bytes) -> bytes:
    return re.sub(rb"GLIBC_2\.1[47]", b"GLIBC_9.34", code)


def other_gomp(code: bytes) -> bytes:
    return code.replace(b"libgomp.so.1", b"libgomp.so.9") if len(code) > 10**7 else code


def own_cache(folder: Path) -> dict[str, str]:
    return {"JAVA_OPTS": f"-Dorg.bytedeco.javacpp.cachedir={folder}/cache"}


@pytest.mark.parametrize(
    ("library", "change", "cause", "mend"),
    [
        ("javacpp", newer_glibc, "lacks GLIBC_9.34", "glibc 2.29"),
        ("openblas", None, "has none for linux-", "-Dnatives=linux-"),
        ("javacpp", lambda code: code[:10], "too short", "~/.javacpp/cache"),
    ],
)
def test_the_shell_gets_one_sentence(
    tmp_path: Path, library: str, change: Callable[[bytes], bytes] | None, cause: str, mend: str
) -> None:
    program = app_with(tmp_path, library, change)
    done = call("bash", program, *FIT, cwd=tmp_path, **own_cache(tmp_path))
    assert (done.returncode, done.stdout) == (1, "")
    # Of a file that is cut short, the JVM says that its stack guard may be off.
    [line] = (
        line for line in done.stderr.splitlines() if not re.search("stack guard|execstack", line)
    )
    assert line.startswith(f"coreshape: {START}") and cause in line and mend in line


@pytest.mark.parametrize(
    ("library", "change", "cause"),
    [
        ("javacpp", newer_glibc, "this system lacks GLIBC_9.34"),
        ("nd4j-native", other_gomp, "this system lacks libgomp.so.9; install the package libgomp1"),
        ("nd4j-native", None, "the class path has none for linux-"),
    ],
)
def test_java_gets_it_each_time(
    tmp_path: Path, library: str, change: Callable[[bytes], bytes] | None, cause: str
) -> None:
    app_with(tmp_path, library, change)
    (tmp_path / "Twice.java").write_text(PROGRAM)
    java = Path(os.environ["JAVA_HOME"], "bin/java")
    cache = own_cache(tmp_path)["JAVA_OPTS"]
    done = call(java, cache, "-cp", "lib/*", "Twice.java", cwd=tmp_path)
    assert done.stdout.count(START + cause) == 2, done.stderr


def test_a_kernel_starts_and_shows_it(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    program = app_with(tmp_path, "javacpp", newer_glibc)
    jar = course.ROOT / "target/launcher/share/jupyter/kernels/java/coreshape-jars/kernel.jar"
    cache = "--java-option=" + own_cache(tmp_path)["JAVA_OPTS"]
    words = ("install-kernel", "--name", "old", "--prefix", ".", "--kernel-jar", jar, cache)
    assert call("bash", program, *words, cwd=tmp_path).returncode == 0
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    cells = (
        "io.github.coreshape.notebook.Notebook.setUp();",
        "io.github.coreshape.Samples.covid()",
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    (tmp_path / "a.ipynb").write_text(nbformat.writes(notebook))
    complaints = course.run(tmp_path / "a.ipynb", "old").complaints
    assert "Cell 2 failed" in complaints and START + "this system lacks GLIBC_9.34" in complaints
