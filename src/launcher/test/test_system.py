"""The launcher's parts that differ between systems. These run on all of them, and build nothing."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from coreshape import library, places, system

BECOME = "import sys; from coreshape.system import become; become(sys.executable, *sys.argv[1:])"


def test_two_callers_make_a_folder_once_and_a_failure_does_not_count(tmp_path: Path) -> None:
    folder, made = tmp_path / "Zoë's folder", []

    def make() -> None:
        folder.mkdir(exist_ok=True)
        time.sleep(0.3)
        made.append(True)

    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: system.once(folder, "é", make), range(2)))
    assert len(made) == 1
    with pytest.raises(SystemExit):
        system.once(folder, "another key", lambda: system.fail("no"))
    system.once(folder, "é", make)
    assert len(made) == 2


def test_a_folder_in_use_is_replaced_whole_or_kept_whole(tmp_path: Path) -> None:
    for name in "app", "next":
        (tmp_path / name).mkdir()
        for jar in "ab":
            (tmp_path / name / jar).write_text(name)
    with open(tmp_path / "app/b"):
        try:
            system.replace_folder(tmp_path / "app", tmp_path / "next")
            expected = "next"
        except SystemExit as refusal:
            assert os.name == "nt" and "is in use" in str(refusal)
            expected = "app"
    assert [(tmp_path / "app" / jar).read_text() for jar in "ab"] == [expected] * 2


def test_a_program_gets_its_words_and_gives_its_exit_code() -> None:
    words = ["2%", "a b", 'say "é"', "C:\\a b\\", "%PATH%", "a&b;c", "", "*"]
    program = "import sys; print(ascii(sys.argv[1:])); sys.exit(7)"
    done = subprocess.run(
        [sys.executable, "-c", BECOME, "-c", program, *words], capture_output=True
    )
    assert (done.returncode, done.stdout.decode().strip()) == (7, ascii(words))


@pytest.mark.parametrize(
    "word", ["*conv*", "a?", 'say "é*"', "C:\\a*\\", '\\\\"*\\\\', "a\\b*", ""]
)
def test_windows_gets_each_word_in_quotes(word: str) -> None:
    """Python quotes just so if a word has a space. Wildcards within quotes are not expanded."""
    assert system.quoted(word) == '"' + subprocess.list2cmdline([f" {word}"])[2:]


@pytest.mark.skipif(os.name == "nt", reason="The stand-ins are shell scripts.")
def test_the_stand_ins_of_a_mac_without_a_jdk_are_no_jdk(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    for tool in "java", "javac":
        (tmp_path / tool).write_text("#!/bin/sh\necho Unable to locate a Java Runtime. >&2; exit 1")
        (tmp_path / tool).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("JAVA_HOME", "")
    library.choose_jdk()
    with pytest.raises(SystemExit, match="A JDK, 17 or newer, is needed, but none is on the PATH"):
        library.jdk_tool("java")


def test_a_program_ends_with_its_launcher() -> None:
    program = "import os, time; time.sleep(0.5); print(os.getpid(), flush=True); time.sleep(600)"
    command = [sys.executable, "-c", BECOME, "-c", program]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as launcher:
        assert launcher.stdout
        running = psutil.Process(int(launcher.stdout.readline()))
        launcher.kill()
    assert psutil.wait_procs([running], timeout=30)[1] == []


@pytest.mark.parametrize(
    ("version", "accepted"),
    [("1.8.0_402", False), ("11.0.2", False), ("17", True), ("25.0.1", True)],
)
def test_the_jdk_is_known_by_its_release_file(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, version: str, accepted: bool
) -> None:
    java = tmp_path / "my jdk/bin" / ("java.exe" if os.name == "nt" else "java")
    java.parent.mkdir(parents=True)
    java.touch(0o755)
    (tmp_path / "my jdk/release").write_bytes(f'JAVA_VERSION="{version}"\r\n'.encode())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JAVA_HOME", '"my jdk"')
    library.choose_jdk()
    if accepted:
        assert java.samefile(library.jdk_tool("java"))
    else:
        with pytest.raises(SystemExit, match="my jdk is older"):
            library.jdk_tool("java")


def test_the_wheel_brings_the_jjava_of_the_checkout() -> None:
    pins = (places.ROOT / "binder/requirements.txt").read_text("utf-8").split()
    [pin] = (pin for pin in pins if pin.startswith("jjava=="))
    assert f'"{pin}"' in (places.ROOT / "pyproject.toml").read_text("utf-8")
