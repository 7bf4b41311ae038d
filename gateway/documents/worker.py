"""A process that reads documents for an office: `python -m gateway.documents.worker`.

Requests and answers are pickles on its standard streams. It ends when its office does.
"""

import gc
import pickle
import signal
import sys
from contextlib import suppress

from gateway.documents.read import read

if __name__ == "__main__":
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            content, official_schemas = pickle.load(sys.stdin.buffer)
            try:
                answer = pickle.dumps(read(content, official_schemas), pickle.HIGHEST_PROTOCOL)
            except Exception:  # the office meets the same fault itself, and deals with it
                answer = pickle.dumps(None)
            sys.stdout.buffer.write(len(answer).to_bytes(8) + answer)
            sys.stdout.buffer.flush()
