"""The code blocks of a page. A tag on the fence, as in ```python file=a.py, says what each is.

`file` is appended to that file, `exit` is the code that a command must end with, and `part` and
`problem` mark a fragment and a sample instance, which have tests of their own.
"""

import re
import runpy
import shlex
from glob import glob
from pathlib import Path

from hcp.cli.app import run

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```(\w+)(?: (\w+)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
SET_UP = ("make ", "source ")  # the tests run in what these make


def tagged(page, tag):
    """The value and the text of each block with this tag."""
    blocks = BLOCK.findall((ROOT / page).read_text())
    return [(value, text) for _, key, value, text in blocks if key == tag]


def follow(page, capsys):
    """Do as the page says in the current folder, and return the names that its Python defines.

    Each line of a text block must have been printed by the block before it, up to any "…".
    """
    names, printed = {}, ""
    for language, key, value, text in BLOCK.findall((ROOT / page).read_text()):
        if key in ("part", "problem"):
            continue
        if key == "file":
            with open(value, "a") as file:
                file.write(text)
        elif language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif language == "sh":
            for line in text.splitlines():
                if not line.startswith(SET_UP):
                    printed = _run_line(line, int(value) if key == "exit" else 0, capsys)
        else:
            for shown in text.splitlines():
                assert shown.removesuffix("…").strip() in printed
    return names


def _run_line(line, expected_code, capsys):
    line, _, output = re.sub(r"--minutes \d+", "--minutes 0.03", line).partition(" > ")
    program, *words = shlex.split(line)
    if program == "python":
        runpy.run_path(*words)
        code = 0
    else:
        assert program == "hcp"
        code = run([path for word in words for path in sorted(glob(word)) or [word]])
    printed, messages = capsys.readouterr()
    assert code == expected_code, f"{line}\n{printed}{messages}"
    assert ": infeasible" not in printed, line
    if output:
        Path(output).write_text(printed)
    return printed
