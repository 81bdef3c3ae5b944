"""Compares the errors that rwz states, and the accuracy that it claims, with the true errors."""

import argparse
import json
import os
import sys
from collections import Counter, defaultdict
from pathlib import Path

from answers import Runner
from problems import problem

# The true error is at most this many times the stated one.
MOST_TRUE_OVER_STATED = 2
# The stated one is at most this many times the true one, in this share of the results.
MOST_STATED_OVER_TRUE, SHARE = 100, 0.9
# A true error counts as known if it is this many times its own uncertainty.
KNOWN = 3


def faults(check, errors):
    for error in errors:
        least = error.true - error.doubt
        if error.stated is not None and least > MOST_TRUE_OVER_STATED * error.stated:
            yield f"the {error.result} errs by {error.true:.1e}, but {error.stated:.1e} is stated"
        if check and check["met"] and least > check["requested"]:
            yield f"the {error.result} errs by {error.true:.1e}, but the accuracy is called met"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("numbers", nargs="*", type=int, help="only these problems")
    parser.add_argument("--count", type=int, default=312, help="so many problems")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the far finer answers")
    parser.add_argument("--verbose", action="store_true", help="print every result")
    arguments = parser.parse_intermixed_args()
    if arguments.cache:
        arguments.cache.mkdir(parents=True, exist_ok=True)
    runner = Runner(arguments.binary.resolve(), arguments.cache)

    counts, ratios, failures = defaultdict(Counter), defaultdict(list), 0
    for number in arguments.numbers or range(arguments.count):
        drawn, began = problem(number), os.times()
        try:
            answer, errors = runner.errors(drawn)
            check = answer.report.get("accuracy")
            found = list(faults(check, errors)) if errors else ["there is no result"]
        except RuntimeError as failure:
            check, errors, found = None, [], [f"rwz failed: {failure}"]
        for kind in [drawn.kind, "all"]:
            counts[kind].update(problems=1, asked=int(bool(check)))
            counts[kind].update(met=int(bool(check and check["met"])))
            counts[kind].update(unknown=sum(error.stated is None for error in errors))
            known = [it for it in errors if it.stated is not None and it.true > KNOWN * it.doubt]
            ratios[kind] += [error.stated / error.true for error in known]
        failures += bool(found)
        if found or arguments.verbose:
            seconds = sum(os.times()[2:4]) - sum(began[2:4])
            print(f"{number} ({seconds:.1f} s): {json.dumps(drawn.keys)}")
            if check:
                print(f"    {check['attempts']} attempts; {check['obstacle'] or 'met'}")
            for error in errors:
                print(f"    {error}")
            print("".join(f"    FAULT: {text}\n" for text in found), end="", flush=True)

    print("| kind | problems | ask for an accuracy | meet it | known errors | least ratio |", end="")
    print(" median | up to 100 | unknown |\n" + "|---" * 9 + "|")
    for kind in sorted(counts, key=lambda kind: kind == "all"):
        count, found = counts[kind], sorted(ratios[kind]) or [float("nan")]
        near = sum(ratio <= MOST_STATED_OVER_TRUE for ratio in found) / len(found)
        cells = [kind, count["problems"], count["asked"], count["met"], len(ratios[kind])]
        cells += [f"{found[0]:.2f}", f"{found[len(found) // 2]:.1f}", f"{100 * near:.0f} %"]
        print("|", " | ".join(map(str, [*cells, count["unknown"]])), "|")
    # A slice has too few results to tell a share.
    is_loose = len(ratios["all"]) >= 200 and near < SHARE
    print(f"{failures} problems with faults; {sum(os.times()[:4]):.0f} s of processor time")
    return 1 if failures or is_loose else 0


if __name__ == "__main__":
    sys.exit(main())
