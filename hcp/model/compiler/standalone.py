"""Entries that need nothing of Numba's runtime load without it, which halves hcp's start-up."""

import ctypes
import struct

from llvmlite import binding as llvm

from hcp.model.compiler import store

_ELF_SYMBOL = struct.Struct("=IBBHQQ")  # name, info, other, section, value, size
_alive: list[llvm.ExecutionEngine] = []


def save(key: str, symbol: str, code: bytes) -> None:
    if _links_here(code):
        store.write(key, symbol.encode() + b"\0" + code)


def load(key: str) -> int | None:
    """The address of the entry that was saved under this key."""
    symbol, _, code = (store.read(key) or b"").partition(b"\0")
    if not code or not _links_here(code):
        return None
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _alive.append(engine)
    return engine.get_function_address(symbol.decode()) or None


def _links_here(code: bytes) -> bool:
    """Whether the process has each symbol that the code needs. Otherwise LLVM would abort."""
    if not code.startswith(b"\x7fELF\x02"):
        return False
    tables = {
        section.name(): section.data()
        for section in llvm.ObjectFileRef.from_data(code).sections()
        if section.name() in (b".symtab", b".strtab")
    }
    symbols = _ELF_SYMBOL.iter_unpack(tables[b".symtab"])
    needed = [name for name, _, _, section, _, _ in symbols if name and not section]
    process, names = ctypes.CDLL(None), tables[b".strtab"]
    return all(hasattr(process, names[at : names.index(0, at)].decode()) for at in needed)
