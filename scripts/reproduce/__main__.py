"""python -m scripts.reproduce [PAPER...], from the top of the checkout."""

import argparse
import os
import sys
import warnings
from pathlib import Path

from scripts.data import __main__ as datasets
from scripts.reproduce.page import refresh
from scripts.reproduce.paper import Paper
from skcli.errors import SkcliError

PAPERS = ("farhan", "kuksa", "rousu", "vishwanathan", "heinonen")
CONFIGS, RESULTS, PAGE = Path("configs"), Path("results"), Path("docs/reproduction.md")


def main(arguments: list[str] | None = None) -> int:
    known = sorted(path.parent.name for path in CONFIGS.glob("*/paper.yaml"))
    parser = argparse.ArgumentParser(description="Reproduce the papers' tables and figures.")
    parser.add_argument("papers", nargs="*", help=f"from {', '.join(known)}; default: the five")
    parser.add_argument("--section", action="append", help="only this one, and no experiment")
    parser.add_argument("--server", help="a mirror of the datasets' sources")
    parser.add_argument("--docs", action="store_true", help=f"only copy the results into {PAGE}")
    options = parser.parse_args(arguments)
    if unknown := set(options.papers) - set(known):
        parser.error(f"no paper {', '.join(unknown)}; there are {', '.join(known)}")
    if options.docs:
        for name in refresh(PAGE, RESULTS):
            print(f"warning: {name} has no result, and stays as it was.", file=sys.stderr)
        return 0

    data = Path(os.environ.get("SKCLI_DATA") or "data").resolve()
    if os.environ.get("SKCLI_DATA"):
        # A config would take a relative path from its own folder.
        os.environ["SKCLI_DATA"] = str(data)
    papers = [Paper(CONFIGS / name, data, RESULTS / name) for name in options.papers or PAPERS]
    if unknown := set(options.section or ()).difference(*(paper.sections for paper in papers)):
        parser.error(f"no section {', '.join(unknown)}")
    needed = sorted({name for paper in papers for name in paper.spec["datasets"]})
    if needed and datasets.main(
        [*needed, *(["--server", options.server] if options.server else [])]
    ):
        return 1
    succeeded = True
    for paper in papers:
        if not options.section:
            succeeded &= paper.run_experiments()
        for name in paper.sections:
            if name in (options.section or paper.sections):
                paper.write_section(name)
        print(paper.write_report())
    return 0 if succeeded else 1


if __name__ == "__main__":
    warnings.formatwarning = lambda message, *_: f"warning: {message}\n"
    try:
        sys.exit(main())
    except SkcliError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr, flush=True)
        # Threads may be deep in compiled loops, under which the interpreter must not shut down.
        os._exit(130)
