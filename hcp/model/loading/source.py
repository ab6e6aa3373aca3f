"""A user's model as text, so that it travels to other machines and an edit is never missed."""

import ast
import builtins
import hashlib
import linecache
import re
import sys
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from hcp.errors import InputError, ModelError
from hcp.storage.cache import cache_folder
from hcp.storage.fetching import copy_under, place_under
from hcp.storage.location import Location

MODULE_PREFIX = "_hcp_model_"


class Source(NamedTuple):
    path: str
    texts: tuple[tuple[str, str], ...]  # by module name: the model, then the files it imports

    @property
    def digest(self) -> str:
        """Of the text alone, so that results stay valid when a folder moves."""
        return _digest(self.texts)

    def path_of(self, name: str) -> str:
        return str(Path(self.path).with_name(f"{name}.py"))


def read_source(path: Path) -> Source:
    """The file, and each file beside it that it imports, directly or not."""
    texts: dict[str, str] = {}
    waiting = [path]
    while waiting:
        file = waiting.pop()
        if file.stem not in texts:
            texts[file.stem] = _read(file)
            beside = (path.with_name(f"{name}.py") for name in _imports(texts[file.stem], file))
            waiting += [sibling for sibling in beside if sibling.is_file()]
    return Source(str(path), tuple(texts.items()))


def package_files(module: ModuleType) -> list[Path]:
    """The files of a built-in problem, and of the packages and modules beside it that it uses."""
    *above, own = module.__name__.split(".")[:3]
    folder = Path(sys.modules[".".join(above)].__path__[0])
    used = re.compile(
        rf"^\s*(?:from|import) {re.escape('.'.join(above))}(?:\.| import )(\w+)", re.M
    )
    names, files = [own], []
    for name in names:
        for file in sorted([*(folder / name).rglob("*.py"), *folder.glob(f"{name}.py")]):
            files.append(file)
            names += sorted(set(used.findall(file.read_text("utf-8"))) - set(names))
    return files


def fetched(model: Location) -> Path:
    """A copy, in the cache, of a remote model and of the files beside it that it imports."""
    root, seen, waiting = cache_folder() / "models", {model.name}, [model]
    while waiting:
        copy = copy_under(root, waiting.pop())
        for name in {f"{name}.py" for name in _imports(_read(copy), copy)} - seen:
            seen.add(name)
            if (sibling := model.parent / name).is_file():
                waiting.append(sibling)
            else:
                copy.with_name(name).unlink(missing_ok=True)
    return place_under(root, model)


def execute(source: Source) -> ModuleType:
    """Run the model's text. Its siblings are private to it, whatever else has their names."""
    texts, modules = dict(source.texts), dict[str, ModuleType]()
    main = source.texts[0][0]

    def load(name: str) -> ModuleType:
        if name not in modules:
            module = modules[name] = ModuleType(f"{MODULE_PREFIX}{_digest(source)}_{len(modules)}")
            file = source.path if name == main else source.path_of(name)
            vars(module).update(__file__=file, __builtins__=own_builtins)
            sys.modules[module.__name__] = module
            linecache.cache[file] = (0, None, texts[name].splitlines(keepends=True), file)
            exec(compile(texts[name], file, "exec"), vars(module))
        return modules[name]

    def own_import(name: str, *args: Any, **kwargs: Any) -> ModuleType:
        is_sibling = name in texts and name != main
        return load(name) if is_sibling else builtins.__import__(name, *args, **kwargs)

    own_builtins = vars(builtins) | {"__import__": own_import}
    return load(main)


def _digest(content: object) -> str:
    return hashlib.blake2b(repr(content).encode(), digest_size=8).hexdigest()


def _read(path: Path) -> str:
    try:
        return decode_source(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (SyntaxError, UnicodeDecodeError):
        raise ModelError(f"{path}: this is not Python source in UTF-8") from None


@lru_cache(maxsize=256)
def _imports(text: str, path: Path) -> set[str]:
    try:
        tree = ast.parse(text, str(path))
    except (SyntaxError, ValueError) as error:
        line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise ModelError(f"{path}, line {line}: {cause}") from None
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    return names - {"hcp"}
