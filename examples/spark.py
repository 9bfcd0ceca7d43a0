#!/usr/bin/env python3
"""Run one zgrep search on a Spark cluster, as one shard for each task.

usage: spark.py ZGREP_ARGUMENT...

The workers must have zgrep, and see the files and the working directory under the same paths.
The output and the exit status are those of one zgrep.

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
from collections.abc import Iterator
from dataclasses import dataclass

from pyspark import SparkConf, SparkContext, StorageLevel

SELECTED, NONE_SELECTED, TROUBLE = 0, 1, 2
BLOCK_SIZE = 1 << 20
LOCALE_VARIABLES = ("LC_ALL", "LC_CTYPE", "LANG")
QUIET_FLAG = re.compile(rb"-\w*q\w*|--q(u|ui|uie|uiet)?|--si(l|le|len|lent)?")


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
    locale: dict[str, str]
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
                env={**os.environ, **self.locale},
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


def write_results(results: Iterator[bytes | Outcome], may_be_quiet: bool) -> int:
    """Write the shards' output and messages, and return the status of the whole search."""
    statuses: set[int] = set()
    seen_messages: set[bytes] = set()
    has_output = False
    for result in results:
        if isinstance(result, bytes):
            has_output = True
            sys.stdout.buffer.write(result)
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
    configuration = SparkConf().set("spark.ui.showConsoleProgress", "false")
    with SparkContext(appName="zgrep", conf=configuration) as spark:
        spark.setLogLevel("ERROR")
        search = Search(
            program=os.environ.get("ZGREP_PROGRAM", "zgrep"),
            arguments=arguments,
            directory=os.getcwdb(),
            # An empty value counts as unset, so no worker's own locale shows through.
            locale={name: os.environ.get(name, "") for name in LOCALE_VARIABLES},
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
            return write_results(in_order, may_be_quiet)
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
