"""The arrays of an instance that was made in Python, and so has passed no reader."""

import numpy as np

from hcp.errors import InputError


def whole_numbers(
    name: str, given: np.ndarray, shape: tuple[int, ...], most: int, least: int = 0
) -> np.ndarray:
    """As 64-bit integers. Any other shape, and any number outside `least` to `most`, is refused."""
    values = np.asarray(given)
    if values.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, not {values.shape}")
    if (
        values.dtype.kind not in "biuf"
        or ((values < least) | (values > most) | (values % 1 != 0)).any()
    ):
        raise InputError(f"{name} must hold whole numbers from {least:,} to {most:,}")
    return values.astype(np.int64)


def length_of(name: str, given: np.ndarray, most: int, axis: int = 0) -> int:
    length = np.shape(given)[axis] if np.ndim(given) > axis else 0
    if not 1 <= length <= most:
        raise InputError(f"{name} must number 1 to {most:,}, not {length:,}")
    return length


def whole_number(name: str, given: int, most: int, least: int = 0) -> int:
    if not isinstance(given, int | float | np.number) or not least <= given <= most or given % 1:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {given}")
    return int(given)
