"""A process that keeps the engine loaded, and forks once for each question, as Mercurial's chg does.

The fork greets the command with its process id. The command sends its descriptors, and then its arguments, environment
and umask. The fork says BEGUN, and at last its exit status, a byte each. Before BEGUN, nothing is read or printed.
"""

PID_BYTES = 4
BEGUN = b"!"
INTERRUPTED = 130  # the status that typer gives after Ctrl-C
