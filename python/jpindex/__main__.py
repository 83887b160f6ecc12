"""The `jpindex` command, which is the Rust one."""

import signal
import sys

from jpindex import _native


def main() -> None:
    # Python would hold Ctrl-C back until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["jpindex", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
