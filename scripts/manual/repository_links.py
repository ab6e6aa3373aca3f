"""An MkDocs hook that lets the same Markdown read well in the repository and as a site.

The README becomes the front page, and each file outside docs/ that a page links to joins the site
under files/. A link to a file that does not exist is left for MkDocs to report.
"""

import json
import posixpath
import re
from collections.abc import Callable
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
SHOWN_AS_CODE = (".py", ".toml", ".yaml", ".sh", ".csv", ".json", ".txt", ".sop")
# The first alternative passes over code, which may look like a link.
_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|(?<=\]\()([^)#:\s]+)(?=[)#])", re.MULTILINE | re.DOTALL)
_TAGGED_FENCE = re.compile(r"^(```\w+) (\w+)=(\S+)$", re.MULTILINE)
_TABLE_ROW = re.compile(r"^\|.*", re.MULTILINE)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(path: str) -> None:
        source, address = ROOT / path, _address(path)
        if source.is_file() and address not in files.src_uris:
            if address.endswith(".md"):
                files.append(File.generated(config, address, content=_as_page(source)))
                follow(path)
            else:
                files.append(File.generated(config, address, abs_src_path=str(source)))

    def follow(path: str) -> None:
        _relink(_as_page(ROOT / path), path, add)

    for page in list(files.documentation_pages()):
        follow(f"docs/{page.src_uri}")
    add("README.md")
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    markdown = _relink(markdown, _origin(page.file.src_uri), lambda path: None)
    # The tests read a fence's tag. Readers need only a file's name.
    markdown = _TAGGED_FENCE.sub(
        lambda tag: tag[1] + f' title="{tag[3]}"' * (tag[2] == "file"), markdown
    )
    # In a table's code, GitHub needs a bar escaped and Python-Markdown does not.
    return _TABLE_ROW.sub(
        lambda row: re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row[0]), markdown
    )


def _relink(markdown: str, path: str, visit: Callable[[str], None]) -> str:
    """Point each link of the file at `path` to its target's place in the site."""

    def moved(link: re.Match[str]) -> str:
        if link[1] is None:
            return link[0]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(path), link[1]))
        visit(target)
        return posixpath.relpath(_address(target), posixpath.dirname(_address(path)) or ".")

    return _LINK.sub(moved, markdown)


def _address(path: str) -> str:
    """Where a file of the repository is in the site."""
    if path == "README.md":
        return "index.md"
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return f"files/{path}" + ".md" * path.endswith((*SHOWN_AS_CODE, ".ipynb"))


def _origin(address: str) -> str:
    if address.startswith("files/"):
        return address.removeprefix("files/")
    return "README.md" if address == "index.md" else f"docs/{address}"


def _as_page(source: Path) -> str:
    text = source.read_text(encoding="utf-8")
    if source.suffix == ".ipynb":
        return "\n\n".join(map(_cell, json.loads(text)["cells"]))
    if source.suffix in SHOWN_AS_CODE:
        return f"# `{source.relative_to(ROOT)}`\n\n```{source.suffix[1:]}\n{text}\n```"
    return text


def _cell(cell: dict) -> str:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        return source
    printed = "".join(line for output in cell["outputs"] for line in output.get("text", ()))
    return f"```python\n{source}\n```" + (f"\n\n```text\n{printed}```" if printed else "")
