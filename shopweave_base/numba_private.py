"""All that Shopweave takes from numba's internals for speed, and the check that it still works."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import extending, types
from numba.core import caching, cgutils, compiler, serialize
from numba.core.typing.templates import AttributeTemplate

from shopweave_base import code_cache

Function = Callable[..., Any]

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function, store: Any = code_cache) -> Any:
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = _Cache(function, store)
    return compiled


def callee(function: Function, inline: bool) -> Any:
    compiled = numba.njit(**_callee_options(inline))(function)
    typed = compiled.get_call_template  # It would compile again for each constant that is passed.
    compiled.get_call_template = lambda args, kws: typed(tuple(map(_plain, args)), kws)
    return compiled


def shared(function: Function) -> Any:
    return extending.register_jitable(**_callee_options(inline=True))(function)


def by_reference(named_tuple: type) -> None:
    extending.typeof_impl.register(named_tuple)(lambda value, _: _Reference(value))


def _plain(kind: Any) -> Any:
    return numba.int64 if kind == numba.uint32 else types.unliteral(kind)


def _callee_options(inline: bool) -> dict[str, Any]:
    # Left unset, `forceinline` is taken from the caller, and the router is copied into each.
    own = {"no_cpython_wrapper": True, "forceinline": inline, "pipeline_class": _CalleeCompiler}
    return _OPTIONS | own


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    """Makes no machine code of a callee: each kernel that calls it optimises its own copy."""

    def define_pipelines(self) -> Any:
        state = self.state
        library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        state.library, state.targetctx = library, state.targetctx.subtarget()
        # numba wants a built-in function of its own for each callee, but never calls it.
        state.targetctx.get_executable = lambda *_: object().__dir__
        return super().define_pipelines()


class _Cache(caching.NullCache):  # type: ignore[misc]
    """One kernel's machine code. Whatever fails here only costs compiling it again."""

    def __init__(self, function: Function, store: Any) -> None:
        self._function, self._store = function, store

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            if code := self._store.read(self._name(signature, context.codegen())):
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # Addresses hold for one process only.
                code = serialize.dumps(compiled._reduce())
                self._store.write(self._name(signature, compiled.codegen), code)

    def _name(self, signature: Any, codegen: Any) -> str:
        return code_cache.build_name(self._function, signature, processor=codegen.magic_tuple())


class _Reference(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple, which lies in the frame of the kernel's call from Python.

    numba would pass each part of each array as an argument, hundreds for every call.
    """

    def __init__(self, named_tuple: Any) -> None:
        self.fields, self.types = named_tuple._fields, tuple(map(numba.typeof, named_tuple))
        layout = sha256(repr((self.fields, list(map(str, self.types)))).encode()).hexdigest()
        super().__init__(f"{type(named_tuple).__name__}_{layout[:16]}")


extending.register_model(_Reference)(extending.models.OpaqueModel)


@extending.infer_getattr
class _FieldType(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.types[kind.fields.index(name)] if name in kind.fields else None


def _load_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    layout = context.get_value_type(types.Tuple(kind.types))
    fields = builder.bitcast(pointer, layout.as_pointer())
    field = builder.load(cgutils.gep_inbounds(builder, fields, 0, kind.fields.index(name)))
    # It never changes while the kernel runs, so the load may be moved out of loops.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


def _unbox_reference(kind: _Reference, named_tuple: Any, unboxing: Any) -> Any:
    fields = unboxing.unbox(types.Tuple(kind.types), named_tuple)
    slot = cgutils.alloca_once_value(unboxing.builder, fields.value)
    pointer = unboxing.builder.bitcast(slot, cgutils.voidptr_t)
    return extending.NativeValue(pointer, fields.is_error, fields.cleanup)


extending.lower_getattr_generic(_Reference)(_load_field)
extending.unbox(_Reference)(_unbox_reference)


class _Sample(NamedTuple):
    numbers: Any
    step: int


class _MemoryStore(dict[str, bytes]):
    read, write = dict.get, dict.__setitem__


def self_check() -> None:
    """Raise unless a kernel that uses every patch computes right, compiled and loaded again."""

    def scaled(number: int, factor: int) -> int:
        return number * factor

    def add(sample: _Sample, index: int, factor: int) -> None:
        sample.numbers[index] += scaled(sample.step, factor)

    def add_all(sample: _Sample) -> int:
        for index in range(len(sample.numbers)):
            adding(sample, index, index)
        adding(sample, 0, 10)
        return int(sample.numbers[0])

    by_reference(_Sample)
    shared(scaled)
    adding, store = callee(add, inline=False), _MemoryStore()
    for loaded in (False, True):
        compiled, sample = kernel(add_all, store), _Sample(np.arange(3), 7)
        if (compiled(sample), sample.numbers.tolist()) != (70, [70, 8, 16]):
            raise ArithmeticError("a kernel gave a wrong answer")
        if bool(compiled.stats.cache_hits) != loaded:
            raise LookupError("a kernel was not loaded from the cache")
