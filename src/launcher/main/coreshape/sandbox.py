"""Confines a kernel with the system's own sandbox: bubblewrap on Linux, sandbox-exec on macOS.

The kernel gets no network, none of the teacher's variables, and an empty folder to write in. It
can read the JDK, the system's libraries, coreshape's jars and the samples.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jupyter_client.connect import port_names

from coreshape import environment, places, relay

PASSED_ON = "CORESHAPE_SEED", "NBGRADER_EXECUTION"  # The checks read them.
# Without the last two, a sandbox of root's would keep the right to make its files writable, and
# any sandbox the right to type into the teacher's terminal.
BUBBLEWRAP = "--unshare-all", "--die-with-parent", "--cap-drop", "ALL", "--new-session"
LINUX_LIBRARIES = "/usr/lib", "/usr/lib64", "/lib", "/lib64", "/etc/ld.so.cache"
FIRST_PORT = 9001  # Any will do, as no other program shares the sandbox's loopback.
SANDBOX_EXEC = "/usr/bin/sandbox-exec"
SEATBELT = """(version 1)
(deny default)
(allow process-exec process-fork file-read-metadata)
(allow signal process-info* (target same-sandbox))
(allow sysctl-read (sysctl-name-regex #"^(hw|machdep|vm|sysctl)\\.")
  (sysctl-name-regex #"^kern\\.(os|version|hostname|max|argmax|usrstack|secure_kernel)"))
(allow file-read* (literal "/") (literal "/dev/random") (literal "/dev/urandom"))
(allow file-read* file-map-executable (subpath "/System/Library") (subpath "/usr/lib")
  (subpath "/System/Volumes/Preboot/Cryptexes") (subpath "/usr/share") {readable})
(allow file-read* file-write-data (literal "/dev/null") (literal {natives}))
(allow file-read* file-write* (subpath {folder}))
(allow network-bind network-inbound {ports})
"""


def why_unavailable() -> str:
    """What keeps this machine from confining a kernel, or nothing."""
    if sys.platform == "darwin":
        return "" if os.path.exists(SANDBOX_EXEC) else f"there is no {SANDBOX_EXEC}"
    if sys.platform != "linux":
        return "coreshape knows a sandbox only for Linux and macOS"
    if not shutil.which("bwrap"):
        return "the PATH has no 'bwrap', which comes with the package bubblewrap"
    trial = ["bwrap", *BUBBLEWRAP, "--ro-bind", "/", "/", "--proc", "/proc", sys.executable, "-V"]
    done = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return f'bubblewrap says "{" ".join(done.stderr.split())}"' if done.returncode else ""


def jdk_files(java: Path) -> list[Path]:
    """The JDK's folder, and what it links to: Debian's has its settings in /etc."""
    home = java.resolve().parents[1]
    links = (path for path in home.rglob("*") if path.is_symlink())
    return [home, *(Path(os.path.normpath(link.parent / link.readlink())) for link in links)]


def outermost(paths: list[Path]) -> list[Path]:
    return sorted({p for p in paths if p.exists() and not set(p.parents) & set(paths)})


@dataclass(frozen=True)
class Sandbox:
    natives: Path
    """JavaCPP's cache, with the native libraries unpacked. It must seem writable, and not be."""

    def enclose(self, manager: Any, folder: Path, opened: ExitStack) -> dict[str, Any]:
        """Rewrites how a manager starts its kernel, and gives the options for that start."""
        spec = manager.kernel_spec
        jars = Path(spec.resource_dir)
        readable = [
            jars,
            *jdk_files(Path(spec.argv[0])),
            *(self.natives / jar.name for jar in jars.rglob("*.jar")),
            *(places.SAMPLES.absolute() / name for name in environment.SAMPLE_FILES),
            *places.SAMPLES.absolute().glob("resnet18*"),
        ]
        spec.argv[:1] = [
            os.path.realpath(spec.argv[0]),
            f"-Duser.home={folder}",
            f"-Djava.io.tmpdir={folder}",
            f"-Dorg.bytedeco.javacpp.cachedir={self.natives}",
            f"-Dcoreshape.samples={places.SAMPLES.absolute()}",
        ]
        variables = {name: os.environ[name] for name in PASSED_ON}
        manager.cache_ports = False
        manager.connection_file = str(folder / "connection.json")
        if sys.platform == "darwin":
            self.seatbelt(manager, folder, readable)
            return {"env": variables | {"LC_ALL": "en_US.UTF-8"}}
        sockets = self.bubblewrap(manager, folder, readable, opened)
        return {"env": variables | {"LC_ALL": "C.UTF-8"}, "pass_fds": sockets}

    def seatbelt(self, manager: Any, folder: Path, readable: list[Path]) -> None:
        """The kernel may answer on its own ports, and call nobody."""

        def quoted(path: Path) -> str:
            return json.dumps(str(path.resolve()), ensure_ascii=False)

        manager.write_connection_file()  # This chooses the ports.
        profile = SEATBELT.format(
            readable=" ".join(f"(subpath {quoted(path)})" for path in outermost(readable)),
            natives=quoted(self.natives),
            folder=quoted(folder),
            ports=" ".join(f'(local tcp "localhost:{port}")' for port in manager.ports),
        )
        manager.kernel_spec.argv[:0] = [SANDBOX_EXEC, "-p", profile]

    def bubblewrap(
        self, manager: Any, folder: Path, readable: list[Path], opened: ExitStack
    ) -> list[int]:
        """All that the kernel writes stays in memory. Gives the sockets that the relay needs."""
        manager.transport, manager.ip = "ipc", str(folder / "port")
        ports = {}
        for port, name in enumerate(port_names, start=FIRST_PORT):
            setattr(manager, name, port)
            listener = opened.enter_context(socket.socket(socket.AF_UNIX))
            listener.bind(f"{manager.ip}-{port}")
            listener.listen()
            ports[listener.fileno()] = port
        inside = manager.get_connection_info() | {"transport": "tcp", "ip": "127.0.0.1"}
        (folder / "inside.json").write_text(json.dumps(inside, default=bytes.decode))

        python = Path(sys.executable).resolve()
        standard = Path(sysconfig.get_path("stdlib"))
        for_relay = [python, standard, *standard.parent.glob("lib*.so*"), Path(relay.__file__)]
        words: list[Any] = [shutil.which("bwrap"), *BUBBLEWRAP, "--proc", "/proc", "--dev", "/dev"]
        for path in outermost([*map(Path, LINUX_LIBRARIES), *for_relay, *readable]):
            words += "--ro-bind", path, path
        words += "--ro-bind", folder / "inside.json", manager.connection_file, "--chdir", folder
        pairs = ",".join(f"{descriptor}:{port}" for descriptor, port in ports.items())
        manager.kernel_spec.argv[:0] = map(str, [*words, python, "-IS", relay.__file__, pairs])
        return list(ports)
