"""What a method consists of. Each method's module has an `ALGORITHM` of this type."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from ..catalog.parameters import Settings
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.picture import Picture

SampleType = TypeVar("SampleType", bound="Sample")


class Sample(Protocol):
    """What a method keeps of a picture. Its size is bounded, however many are merged."""

    def merged(self: SampleType, other: SampleType) -> SampleType: ...


@dataclass(frozen=True)
class Learning(Generic[SampleType]):
    """A mapping that is fitted to pictures."""

    sample: Callable[[Picture, Settings], SampleType]
    fit: Callable[[SampleType, Settings], Mapping]
    sampling_parameters: tuple[str, ...] = ()  # a change in these needs a new sample
    steer: Callable[[Mapping, Settings], Mapping] | None = None  # adds the user's wishes to a fitted or a stored one


@dataclass(frozen=True)
class Formula:
    """A mapping that is the same for every picture."""

    mapping: Callable[[Settings], Mapping]


@dataclass(frozen=True)
class Algorithm(Generic[SampleType]):
    """A method's mapping, its spatial part, or both.

    The catalog says which settings call for the mapping, and which for the spatial part.
    """

    mapping: Learning[SampleType] | Formula | None = None
    spatial: Callable[[Picture, Settings], Array] | None = None  # is given a picture without holes
    for_reduced: Callable[[Settings, float], Settings] | None = None  # scales the sizes that are in pixels
    late_imports: tuple[str, ...] = ()  # slow libraries, which it imports when first used
