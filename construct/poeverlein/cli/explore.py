"""`explore`."""

import sys
import threading
from contextlib import suppress
from typing import Annotated

from typer import Option

from poeverlein.cli.output import say
from poeverlein.cli.setups import SetupOptions
from poeverlein.errors import whole_number


def explore(
    given: SetupOptions,
    port: Annotated[
        int, Option(metavar="N", help="On 127.0.0.1.  [default: a free one]", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Show the construction live in a browser, for any set-up.

    The page is served to this machine alone. Stop with Ctrl-C.

    \b
    Example:
      poeverlein explore --layer chapman:6,300,50 --frequency-mhz 5
    """
    import webbrowser

    from poeverlein.report.explorer import Explorer
    from poeverlein.report.server import Server

    whole_number("--port", port, 0, 65535)
    explorer = Explorer(given.setup())
    explorer.frame({})  # a set-up without rays is refused here, not on the page
    with Server(explorer, port) as server, suppress(KeyboardInterrupt):
        print(server.url, flush=True)
        say("Open that address in a browser. Stop with Ctrl-C.")
        if sys.stdout.isatty() and not no_browser:
            # A browser that runs in the terminal returns only when it is closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.serve_forever()
