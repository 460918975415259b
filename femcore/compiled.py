"""The decorator for numba kernels, with a disk cache that is keyed on the sources that they use."""

import contextlib
import functools
import hashlib
import pickle
import re
import threading
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


_IMPORT = re.compile(rb"^ *(?:from|import) femcore\.[^(\n]*(?:\([^)]*\))?", re.MULTILINE)


@functools.cache
def source_digest(module: str) -> str:
    """Hash a kernel's file and all that it draws on: numba alone misses an edit to a callee elsewhere."""
    files: dict[bytes, list[Path]] = {b"arrays": [Path(__file__).with_name("arrays.py")]}
    for package in ("femcore.materials", "femcore.elements"):
        spec = find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            for path in sorted(Path(folder).glob("*.py")):
                files.setdefault(path.stem.encode(), []).append(path)
    digest, wanted = hashlib.sha256(), [module.rpartition(".")[2].encode()]
    while wanted:
        for path in files.pop(wanted.pop(), ()):
            source = path.read_bytes()
            digest.update(source)
            wanted += re.findall(rb"\w+", b" ".join(_IMPORT.findall(source)))
    return digest.hexdigest()


class _SourceKeyedCache(FunctionCache):  # type: ignore[misc]
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), source_digest(self._py_func.__module__))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)  # numba's own method would load the whole compiler as well
            return self._load_overload(sig, target_context)
        except (OSError, EOFError, pickle.UnpicklingError):  # an unreadable cache is an empty one
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):  # it only costs a recompilation
            super().save_overload(sig, data)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(
        nogil=True, no_cfunc_wrapper=True, error_model="numpy", fastmath={"contract"}, **options
    )(function)


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = _compile(function, **options)
    with contextlib.suppress(RuntimeError, OSError):  # numba found no writable folder
        dispatcher._cache = _SourceKeyedCache(function)
    return dispatcher


class _Kernel:
    """Stands for a compiled routine, which is set up only once something calls it. A call from another kernel
    gets a form with no door for Python, since that takes longer to compile than the routine itself."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self._function, self._options = function, options
        functools.update_wrapper(self, function)

    @functools.cached_property
    def _for_python(self) -> Any:
        return _cached(self._function, **self._options)

    @functools.cached_property
    def _for_kernels(self) -> Any:
        return _compile(self._function, no_cpython_wrapper=True, **self._options)

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self._for_kernels)

    def __call__(self, *arguments: Any) -> Any:
        return self._for_python(*arguments)

    @property
    def signatures(self) -> Any:
        return self._for_python.signatures

    @property
    def stats(self) -> Any:
        return self._for_python.stats


def kernel(function: Function) -> Function:
    """Compile ``function`` on first use, and cache it wherever a folder is writable."""
    return cast(Function, _Kernel(function))


def inner_kernel(function: Function) -> Function:
    """The same for a routine that creates no array. It skips reference counting, which in an inner loop
    costs more than the arithmetic."""
    return cast(Function, _Kernel(function, _nrt=False))


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[bool], None]) -> None:
        self._announce, self._depth, self._thread = announce, 0, threading.get_ident()

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth += 1
            if self._depth == 1:
                self._announce(True)

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            if not self._depth:
                self._announce(False)


def announced(announce: Callable[[bool], None]) -> contextlib.AbstractContextManager[Any]:
    """Within this block, say when this thread begins to compile a kernel, and when it has done."""
    listening: contextlib.AbstractContextManager[Any]
    listening = event.install_listener("numba:compile", _Announcer(announce))
    return listening
