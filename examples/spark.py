#!/usr/bin/env python3
"""Run one zgrep search on a Spark cluster, as one shard for each task.

usage: spark.py ZGREP_ARGUMENT...

The workers must have zgrep, and see the files and the working directory under the same paths.
The output and the exit status are those of one zgrep. The shards' rows of --count-by and
--histogram=STEP are added up, and --top applies to the sums.

  MASTER         the cluster, such as spark://head:7077, unless Spark's configuration names it
  ZGREP_SHARDS   the number of shards; by default 64
  ZGREP_PROGRAM  the command that the workers run; by default zgrep, and zg works too
"""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, islice

from pyspark import SparkConf, SparkContext, StorageLevel

SELECTED, NONE_SELECTED, TROUBLE = 0, 1, 2
BLOCK_SIZE = 1 << 20
LOCALE_VARIABLES = ("LC_ALL", "LC_CTYPE", "LANG")
QUIET_FLAG = re.compile(rb"-\w*q\w*|--q(u|ui|uie|uiet)?|--si(l|le|len|lent)?")
# The word after one of these is a pattern or a file's name, whatever it looks like.
TAKES_ANY_WORD = re.compile(rb"-[A-Za-z]*[ef]|--(regexp|file|and|not)")


@dataclass
class Counting:
    """What the arguments say about counts."""

    by_value: bool = False
    step: bytes | None = None
    top: int | None = None

    def is_wanted(self) -> bool:
        return self.by_value or self.step is not None


def take_counting(arguments: list[bytes]) -> tuple[Counting, list[bytes]]:
    """Return the counting that is asked for, and the arguments without --top."""
    counting, words = Counting(), iter(arguments)
    kept: list[bytes] = []
    is_json = False
    for word in words:
        name, equals, value = word.partition(b"=")
        if name == b"--top":
            top = value if equals else next(words, b"")
            if not top.isdigit() or int(top) < 1:
                raise ValueError("--top takes a number from 1")
            counting.top = int(top)
            continue
        kept.append(word)
        if word == b"--":
            kept.extend(words)
        elif TAKES_ANY_WORD.fullmatch(word):
            kept.extend(islice(words, 1))
        elif name.startswith(b"--count-b"):
            counting.by_value = True
        elif name.startswith(b"--his"):
            counting.step = value
        is_json |= word == b"--json"
    if counting.step == b"":
        raise ValueError("--histogram needs a step, such as =1h, so that all shards take the same")
    if counting.top is not None and not counting.by_value:
        raise ValueError("--top needs --count-by")
    if is_json and counting.is_wanted():
        raise ValueError("counts in --json cannot be added up")
    return counting, kept


class Sums:
    """Adds up rows of a count, a tab and a key."""

    def __init__(self) -> None:
        self.counts: Counter[bytes] = Counter()
        self.unfinished_row = b""

    def add(self, block: bytes) -> None:
        *rows, self.unfinished_row = (self.unfinished_row + block).split(b"\n")
        for row in rows:
            count, _, key = row.partition(b"\t")
            self.counts[key] += int(count)

    def largest_first(self, counting: Counting) -> Iterator[bytes]:
        """Yield the keys in zgrep's order: by their step if they have one, then by count."""

        def step_of(key: bytes) -> float:
            if counting.step is None:
                return 0
            start = key.partition(b"\t")[0].decode()
            return datetime.fromisoformat(start).timestamp()

        keys = sorted(self.counts, key=lambda key: (step_of(key), -self.counts[key], key))
        for _, keys_of_step in groupby(keys, step_of):
            yield from islice(keys_of_step, counting.top)


@dataclass(frozen=True)
class Outcome:
    """How a shard ended. It follows the shard's blocks of output."""

    status: int
    messages: bytes


@dataclass(frozen=True)
class Search:
    """What a worker needs in order to run any shard."""

    program: str
    arguments: list[bytes]
    directory: bytes
    environment: dict[str, str]
    shards: int
    threads: int

    def run_shard(self, number: int) -> Iterator[bytes | Outcome]:
        try:
            yield from self.run_program(number)
        except (FileNotFoundError, PermissionError) as error:
            message = f"spark.py: on {socket.gethostname()}: {error}\n"
            yield Outcome(TROUBLE, os.fsencode(message))

    def run_program(self, number: int) -> Iterator[bytes | Outcome]:
        options = [f"--shard={number}/{self.shards}", f"--threads={self.threads}"]
        with (
            tempfile.TemporaryFile() as messages,
            subprocess.Popen(
                [self.program, *options, *self.arguments],
                cwd=self.directory,
                env={**os.environ, **self.environment},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=messages,
            ) as process,
        ):
            assert process.stdout is not None
            while block := process.stdout.read(BLOCK_SIZE):
                yield block
            status = process.wait()
            if status not in (SELECTED, NONE_SELECTED, TROUBLE):
                # Spark discards what a failed task has yielded, and runs the task again.
                raise RuntimeError(f"shard {number} ended with status {status}")
            messages.seek(0)
            yield Outcome(status, messages.read())

    def all_steps(self, step: bytes, starts: list[bytes]) -> list[bytes]:
        """Return `starts` in order, with the steps between them, for which zgrep knows the zone."""
        histogram = subprocess.run(
            [self.program, b"--histogram=" + step, "-e", "", "-"],
            env={**os.environ, **self.environment},
            input=b"".join(start + b"\n" for start in starts),
            stdout=subprocess.PIPE,
            check=True,
        )
        return [row.partition(b"\t")[2] for row in histogram.stdout.splitlines()]


def write_sums(spark: SparkContext, search: Search, counting: Counting, sums: Sums) -> None:
    keys = list(sums.largest_first(counting))
    if keys and counting.step is not None and not counting.by_value:
        # A step that lies between two shards' times is in neither's histogram.
        task = spark.parallelize([(counting.step, keys)], 1)
        keys = task.flatMap(lambda both: search.all_steps(*both)).collect()
    sys.stdout.buffer.writelines(b"%d\t%b\n" % (sums.counts[key], key) for key in keys)
    sys.stdout.buffer.flush()


def write_results(
    results: Iterator[bytes | Outcome], write: Callable[[bytes], object], may_be_quiet: bool
) -> int:
    """Write the shards' output and messages, and return the status of the whole search."""
    statuses: set[int] = set()
    seen_messages: set[bytes] = set()
    has_output = False
    for result in results:
        if isinstance(result, bytes):
            has_output = True
            write(result)
            continue
        sys.stdout.buffer.flush()
        statuses.add(result.status)
        # Every shard would say the same of a bad flag or pattern.
        if result.messages not in seen_messages:
            seen_messages.add(result.messages)
            sys.stderr.buffer.write(result.messages)
            sys.stderr.buffer.flush()
    # Under -q, a selected line outweighs trouble.
    is_quiet = may_be_quiet and not has_output
    if TROUBLE in statuses and not (is_quiet and SELECTED in statuses):
        return TROUBLE
    return min(statuses)


def search_on_cluster(arguments: list[bytes]) -> int:
    shards = os.environ.get("ZGREP_SHARDS", "64")
    if not shards.isdecimal() or int(shards) < 1:
        raise ValueError(f"ZGREP_SHARDS is '{shards}', but must be a number from 1")
    counting, arguments = take_counting(arguments)
    # An empty value counts as unset, so no worker's own locale shows through.
    environment = {name: os.environ.get(name, "") for name in LOCALE_VARIABLES}
    if "TZ" in os.environ:
        environment["TZ"] = os.environ["TZ"]
    configuration = SparkConf().set("spark.ui.showConsoleProgress", "false")
    with SparkContext(appName="zgrep", conf=configuration) as spark:
        spark.setLogLevel("ERROR")
        search = Search(
            program=os.environ.get("ZGREP_PROGRAM", "zgrep"),
            arguments=arguments,
            directory=os.getcwdb(),
            environment=environment,
            shards=int(shards),
            threads=int(spark.getConf().get("spark.task.cpus") or 1),
        )
        numbers = spark.parallelize(range(1, search.shards + 1), search.shards)
        results = numbers.flatMap(search.run_shard).persist(StorageLevel.DISK_ONLY)
        # This runs all shards at once, and leaves their output on the workers' disks. The driver
        # then fetches one shard at a time, whole or not at all, so a retry doubles no line.
        results.count()
        may_be_quiet = any(map(QUIET_FLAG.fullmatch, arguments))
        in_order = results.toLocalIterator(prefetchPartitions=True)
        try:
            if not counting.is_wanted():
                return write_results(in_order, sys.stdout.buffer.write, may_be_quiet)
            sums = Sums()
            status = write_results(in_order, sums.add, may_be_quiet)
            write_sums(spark, search, counting, sums)
            return status
        except BrokenPipeError:
            spark.setLogLevel("OFF")
            raise


def main() -> int:
    if sys.argv[1:] in ([], ["--help"]):
        print(__doc__, end="", file=sys.stdout if sys.argv[1:] else sys.stderr)
        return SELECTED if sys.argv[1:] else TROUBLE
    try:
        return search_on_cluster([os.fsencode(argument) for argument in sys.argv[1:]])
    except BrokenPipeError:
        # The reader has left, as `head` does. End as grep would, without a message.
        os._exit(128 + signal.SIGPIPE)
    except Exception as error:
        # Python's own status for an exception is 1, which would mean that nothing matched.
        print(f"spark.py: {error}", file=sys.stderr)
        return TROUBLE


if __name__ == "__main__":
    sys.exit(main())
