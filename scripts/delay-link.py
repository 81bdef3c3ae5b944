"""Joins two tap devices, and holds each packet back. scripts/test-hosts.sh starts it.

Usage: delay-link.py TAP TAP MILLISECONDS

Not every kernel has netem, and wirefilter cannot wait for less than a millisecond.
"""

import fcntl
import os
import select
import struct
import sys
import time
from collections import deque

# From linux/if_tun.h.
TUNSETIFF, IFF_TAP, IFF_NO_PI = 0x400454CA, 0x0002, 0x1000


def attach(name: str) -> int:
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TAP | IFF_NO_PI))
    return tap


def relay(near: int, far: int, delay: float) -> None:
    other = {near: far, far: near}
    held: deque[tuple[float, int, bytes]] = deque()
    while True:
        patience = max(held[0][0] - time.monotonic(), 0) if held else None
        for tap in select.select([near, far], [], [], patience)[0]:
            held.append((time.monotonic() + delay, other[tap], os.read(tap, 1 << 16)))
        while held and held[0][0] <= time.monotonic():
            os.write(*held.popleft()[1:])


if __name__ == "__main__":
    # The kernel would otherwise let each wait run 50 µs over.
    with open("/proc/self/timerslack_ns", "w", encoding="ascii") as slack:
        slack.write("1")
    relay(attach(sys.argv[1]), attach(sys.argv[2]), float(sys.argv[3]) / 1e3)
