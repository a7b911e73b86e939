"""The four algorithms, as the mechanisms that each switches on in the one genetic loop."""

from __future__ import annotations

from dataclasses import dataclass

from shopweave_base.errors import InputError


@dataclass(frozen=True)
class Method:
    """A genetic algorithm. The defaults are the paper's IGA; make variants with `replace`."""

    name: str
    adaptive_rates: bool = True  # else the fixed rates of `Genetics`
    balanced_start: bool = True  # else machines and vehicles are drawn uniformly
    time_window_chain: bool = True  # else a transport's turn follows from its operation's
    resource_chains: bool = True  # else fixed rules choose machines and vehicles
    sees_transport: bool = True  # else the shop is searched without its layout
    local_search: bool = False

    def __post_init__(self) -> None:
        if self.time_window_chain and not self.resource_chains:
            raise ValueError("the time-window chain needs the machine and routing chains")
        if self.local_search and not (self.time_window_chain and self.sees_transport):
            raise ValueError("the local search works on all chains of the whole shop")


METHODS = {
    method.name: method
    for method in (
        Method("iga-ls", local_search=True),
        Method("iga"),
        Method("ga", adaptive_rates=False, time_window_chain=False, resource_chains=False),
        Method("two-stage", adaptive_rates=False, sees_transport=False),
    )
}


def find_method(algorithm: str | Method) -> Method:
    if isinstance(algorithm, Method):
        return algorithm
    if algorithm not in METHODS:
        raise InputError(f'there is no algorithm "{algorithm}". Use one of {", ".join(METHODS)}.')
    return METHODS[algorithm]
