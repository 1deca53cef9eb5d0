"""The program of a worker process: run each pickled call from standard input, and answer on standard output."""

import gc
import os
import pickle
import signal
import sys
from importlib import import_module

_ALWAYS_NEEDED = "mulu.running.run", "mulu.checks.records"


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # stopping is the parent's business
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints is taken for an answer
    gc.set_threshold(200_000)
    for module in _ALWAYS_NEEDED:
        import_module(module)
    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)
        try:
            answer = pickle.dumps((True, function(*arguments)), pickle.HIGHEST_PROTOCOL)
        except Exception as error:
            answer = pickle.dumps((False, error))
        try:
            answers.write(len(answer).to_bytes(8, "big"))
            answers.write(answer)
            answers.flush()
        except OSError:
            os._exit(0)
