"""Runs inside an editor, and calls functions there for the tests. Calls and answers are files in a folder."""

import os
import pickle
import traceback
from pathlib import Path

MAILBOX = Path(os.environ["GRISAILLE_TEST_MAILBOX"])


def answer_call(functions):
    call = MAILBOX / "call"
    if not call.exists():
        return
    name, arguments, keywords = pickle.loads(call.read_bytes())
    call.unlink()
    try:
        answer = None, functions[name](*arguments, **keywords)
    except Exception as error:
        answer = (type(error).__name__, str(error), traceback.format_exc()), None
    (MAILBOX / "answer.part").write_bytes(pickle.dumps(answer, 4))
    (MAILBOX / "answer.part").rename(MAILBOX / "answer")
