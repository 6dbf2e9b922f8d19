"""Machine operations, as plain Python. `lowering` holds the compiled twin of each.

Bitset words are signed 64-bit integers, since numba turns a mix of signed and unsigned into floats.
"""

import ctypes
from typing import Any, TypeVar

from xcsp_solver.jit.mode import INTERPRETED, CheckedArray, objects_by_address
from xcsp_solver.jit.structs import Ints, Struct

Array = TypeVar("Array")
ALL_BITS = 2**64 - 1


def _signed(word: int) -> int:
    return (word + 2**63 & ALL_BITS) - 2**63


def bit(index: int) -> int:
    """The word in which only bit `index % 64` is set."""
    return _signed(1 << (int(index) & 63))


def popcount(word: int) -> int:
    return (int(word) & ALL_BITS).bit_count()


def lowest_bit(word: int) -> int:
    """The position of the lowest set bit; 64 for an empty word."""
    return (int(word) & -int(word)).bit_length() - 1 if word else 64


def highest_bit(word: int) -> int:
    """The position of the highest set bit; -1 for an empty word."""
    return (int(word) & ALL_BITS).bit_length() - 1


def clear_lowest(word: int) -> int:
    return _signed(int(word) & (int(word) - 1))


def shift_left(word: int, count: int) -> int:
    """Shift by `count % 64`, dropping the bits that leave the word."""
    return _signed(int(word) << (int(count) & 63))


def shift_right(word: int, count: int) -> int:
    """Shift by `count % 64`, filling with zeros, whereas `>>` copies the sign."""
    return _signed((int(word) & ALL_BITS) >> (int(count) & 63))


def wrapping_product(first: int, second: int) -> int:
    return _signed(int(first) * int(second))


def tail(array: Array, start: int) -> Array:
    """`array[start:]`, for an array of numbers."""
    rest = array[start:]  # type: ignore[index]
    return rest.view(CheckedArray) if INTERPRETED else rest


def element_address(array: Ints, index: int) -> int:
    if not 0 <= index < len(array):
        raise IndexError(index)
    return array.ctypes.data + 8 * index


def struct_address(struct: Struct) -> int:
    return ctypes.addressof(struct)  # type: ignore[arg-type]


def peek(address: int) -> int:
    return ctypes.c_int64.from_address(address).value


def poke(address: int, value: int) -> None:
    ctypes.c_int64.from_address(address).value = value


def call(address: int, *arguments: Any) -> int:
    """Call the entry at an address. It returns an int or a bool; a struct may be passed by its address."""
    return objects_by_address[address].call_by_address(*arguments)


def call_float(address: int, *arguments: Any) -> float:
    """Call the entry at an address, which returns a float."""
    return objects_by_address[address].call_by_address(*arguments)
