"""Runs a kernel inside bubblewrap, and carries its messages to and from the outside.

A Java kernel speaks only TCP, and the sandbox's loopback is its own. So the grader hands in one
listening Unix socket for each port. The words are FILE_DESCRIPTOR:PORT,... and then the command.
"""

import contextlib
import socket
import subprocess
import sys
import threading


def pump(source: socket.socket, target: socket.socket) -> None:
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 16):
            target.sendall(data)


def serve(descriptor: int, port: int) -> None:
    listener = socket.socket(fileno=descriptor)
    while True:
        with listener.accept()[0] as outer, socket.socket() as inner:
            inner.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if inner.connect_ex(("127.0.0.1", port)) == 0:  # Or ZeroMQ will call again.
                threading.Thread(target=pump, args=(inner, outer), daemon=True).start()
                pump(outer, inner)
                with contextlib.suppress(OSError):  # This ends the other direction too.
                    inner.shutdown(socket.SHUT_RDWR)


if __name__ == "__main__":
    for pair in sys.argv[1].split(","):
        threading.Thread(target=serve, args=tuple(map(int, pair.split(":"))), daemon=True).start()
    sys.exit(subprocess.call(sys.argv[2:]))
