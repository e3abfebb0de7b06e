"""failing_resolver.py LOG COMMAND...: runs a command while a name server on the sandbox's loopback fails every query.

It appends each name that it is asked for to LOG.
"""

import os
import socket
import sys
import threading

HEADER_SIZE = 12
SERVER_FAILURE = b"\x81\x82"


def name_in(query: bytes) -> str:
    labels, at = [], HEADER_SIZE
    while size := query[at]:
        labels.append(query[at + 1:at + 1 + size].decode())
        at += size + 1
    return ".".join(labels)


def serve(server: socket.socket, log: str) -> None:
    while True:
        query, client = server.recvfrom(4096)
        with open(log, "a") as names:
            print(name_in(query), file=names)
        server.sendto(query[:2] + SERVER_FAILURE + query[4:], client)


def main(log: str, *command: str) -> int:
    server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    server.bind(("127.0.0.1", 53))
    threading.Thread(target=serve, args=(server, log), daemon=True).start()
    return os.waitstatus_to_exitcode(os.waitpid(os.posix_spawn(command[0], command, os.environ), 0)[1])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
