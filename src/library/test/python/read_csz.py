"""Decodes a compact fit by docs/compact-format.md alone, as a check of that page. It is slow.

Usage: read_csz.py FILE.csz...  Each tensor is saved beside its file as .npy, and the errors, names
and labels are printed as a line of JSON.
"""

import io
import json
import math
import struct
import sys
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Kind(NamedTuple):
    zeros: tuple[int, int]
    stop: int
    least: int
    doubt: int
    share: int
    follow: int


FACTOR = Kind((576, 208), 960, 32, 80, 96, 64)
CORE = Kind((896, 320), 512, 96, 1024, 480, 240)
TYPES = [f"float{bits}" for bits in (64, 32, 16)] + [
    f"{kind}{bits}" for kind in ("int", "uint") for bits in (64, 32, 16, 8)
]
NEXT_STATE = ((0, 5, 1, 4, 2, 7, 3, 6), (2, 7, 3, 6, 0, 5, 1, 4))


class Fields(io.BytesIO):
    def number(self) -> int:
        byte = self.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def numbers(self) -> list[int]:
        return [self.number() for _ in range(self.number())]

    def real(self, size: int) -> float:
        return float(struct.unpack(">d", self.read(size).ljust(8, b"\0"))[0])

    def counted(self) -> bytes:
        return self.read(self.number())


class Bits:
    def __init__(self, stream: bytes) -> None:
        self.rest = io.BytesIO(stream + bytes(3))
        self.code = int.from_bytes(self.rest.read(4), "big")
        self.range = 2**32 - 1

    def bit(self, chance: int = 32768) -> int:
        cut = self.range * chance >> 16
        bit = self.code < cut
        self.code, self.range = (self.code, cut) if bit else (self.code - cut, self.range - cut)
        while self.range < 2**24:
            self.code, self.range = 256 * self.code + self.rest.read(1)[0], 256 * self.range
        return int(bit)

    def binary(self, count: int) -> int:
        return sum(self.bit() << place for place in reversed(range(count)))


def noise(level: int) -> int:
    return max(0, (level - 40) >> 2)


class Counts:
    def __init__(self, kind: Kind, bits: Bits) -> None:
        self.kind, self.bits = kind, bits
        self.table: dict[tuple[int, int, int], tuple[int, int]] = {}

    def first_chance(self, c: int, q: int, t: int) -> int:
        kind = self.kind
        m = ((9 + 2 * (c % 4)) << (c // 4)) >> (3 + noise(c))
        if t == 0:
            return 65536 * m // (m + kind.zeros[q])
        return max(256 * kind.least, 65536 * m // (m + kind.stop))

    def decide(self, *rung: int) -> int:
        c, q, t = rung
        chance, age = self.table.get((c, q, t)) or (4096 * self.first_chance(c, q, t), 16)
        bit = self.bits.bit(min(max(chance >> 12, 16), 65520))
        chance += (2**28 * bit - chance) >> (age.bit_length() - 1)
        self.table[c, q, t] = chance, min(age + 1, 512)
        return bit

    def read(self, level: int, q: int) -> int:
        h = z = 0
        while h < 12 and self.decide(level - 4 * max(0, noise(level) - 1), q, h):
            h += 1
        if h == 12:
            while self.bits.bit():
                z += 1
            h += (1 << z) + self.bits.binary(z) - 1
        return (h << noise(level)) + self.bits.binary(noise(level))


def fine(value: int) -> int:
    return min(abs(value), 1 << 42) * 4096


def rate(i: int) -> int:
    return max(16, 768 // (i + 3))


def toward(a: int, b: int, r: int) -> int:
    return a + ((b - a) * r >> 8)


def lg(x: int) -> int:
    e = x.bit_length() - 1
    return 16 * (e - 1) + (x >> (e - 4))


def outline(index: tuple[int, ...], means: list[list[int]]) -> list[int]:
    weights = [min(i, 4) for i in index]
    blend = [
        sum((256 * w // sum(weights)) * m >> 8 for w, m in zip(weights, ms, strict=True))
        for ms in zip(*means, strict=True)
    ]
    forward, backward = [0], [blend[-1]]
    for k, v in enumerate(blend):
        forward.append(toward(forward[-1], v, rate(k)))
    for k, v in reversed(list(enumerate(blend))):
        backward.append(toward(backward[-1], v, rate(k)))
    both = zip(forward[1:], backward[:0:-1], blend, strict=True)
    return [16 + toward((f + b) >> 1, v, 88) for f, b, v in both]


def read_row(
    counts: Counts, width: int, lead: int, index: tuple[int, ...], means: list[list[int]]
) -> list[int]:
    """Reads a row, and takes it into its running means."""
    kind, first = counts.kind, not any(index)
    shape = [] if first else outline(index, means)
    seen, expected, state, row = fine(lead) if first else 0, 0, 0, []
    for k in range(width):
        if first:
            level = (lg(seen + 16) - 64) >> 2
        else:
            doubt = 16 * kind.doubt + (shape[k] >> 8) * kind.share
            t = lg(shape[k]) + lg(seen + doubt) - lg(expected + doubt)
            level = max(0, (min(t, 864) - 64) >> 2)
        n = counts.read(level, state % 2)
        value = n and (2 * n - state % 2) * (-1 if counts.bits.bit() else 1)
        if first:
            seen = toward(seen, fine(value), max(kind.follow, rate(k)))
        else:
            seen, expected, r = seen + fine(value), expected + shape[k], rate(3 * k + 3)
            seen, expected = seen - (seen >> 8) * r, expected - (expected >> 8) * r
        state = NEXT_STATE[n % 2][state]
        row.append(value)
    for i, mean in zip(index, means, strict=True):
        mean[:] = [toward(m, fine(v), rate(i)) for m, v in zip(mean, row, strict=True)]
    return row


def worths(row: list[int]) -> Array:
    return np.array([1.125 * v if abs(v) == 1 else float(v) for v in row])


def read_factor(counts: Counts, length: int, rank: int, lead: int) -> tuple[Array, int]:
    """Returns the columns, and the lead of the next array."""
    free, mean = list(range(length)), [0] * length
    product, columns = np.eye(length), []
    for j in range(rank):
        row = read_row(counts, length - j, lead, (j,), [mean])
        pivot = [abs(v) for v in row].index(max(map(abs, row)))
        lead = row[pivot] if j == 0 else lead
        sign = -1 if row[pivot] < 0 else 1
        w = np.zeros(length)
        w[free] = worths(row)
        w[free[pivot]] += sign * np.linalg.norm(w) if any(row) else 1
        product -= np.outer(product @ w, 2 * w / (w @ w))
        columns.append(-sign * product[:, free.pop(pivot)])
        del mean[pivot]
    return np.array(columns).T, lead


def from_cosines(c: Array) -> Array:
    count, blocks = math.ceil(len(c) / 512), []
    for b in range(count):
        length = len(c) // count + (b < len(c) % count)
        i, f = np.ogrid[:length, :length]
        waves = np.cos(np.pi * (2 * i + 1) * f / (2 * length))
        blocks.append((waves * np.sqrt(np.where(f == 0, 1, 2) / length)) @ c[b::count])
    return np.concatenate(blocks)


def read_part(data: bytes, dims: list[int]) -> Array:
    fields = Fields(data)
    codes = [fields.number() for _ in dims]
    ranks = [(code + 1) // 2 or length for code, length in zip(codes, dims, strict=True)]
    step = fields.real(3)
    bits = Bits(fields.read())
    counts, lead, factors = Counts(FACTOR, bits), 128, {}
    for n, code in enumerate(codes):
        if code:
            columns, lead = read_factor(counts, dims[n], ranks[n], lead)
            factors[n] = columns if code % 2 else from_cosines(columns)
    scan = np.argsort(ranks, kind="stable")
    core, counts = np.zeros(sorted(ranks)), Counts(CORE, bits)
    means: dict[tuple[int, ...], list[int]] = {}
    for index in np.ndindex(core.shape[:-1]):
        keys = [(n, *index[:n], *index[n + 1 :]) for n in range(len(index))]
        mine = [means.setdefault(key, [0] * max(ranks)) for key in keys]
        core[index] = step * worths(read_row(counts, max(ranks), lead, index, mine))
    assert not bits.rest.read()
    tensor: Array = core.transpose(np.argsort(scan))
    for n, factor in factors.items():
        tensor = np.moveaxis(np.tensordot(factor, tensor, (1, n)), 0, n)
    return tensor


def read_scales(body: Fields, dims: list[int], mode: int) -> Array:
    changes = [
        -(z + 1) // 2 if z % 2 else z // 2 for z in (body.number() for _ in range(dims[mode]))
    ]
    bits = (1023 * 256 + np.cumsum(changes, dtype=np.int64)) << 44
    return bits.view(np.float64).reshape([-1 if n == mode else 1 for n in range(len(dims))])


def read_gaps(body: Fields, dims: list[int]) -> NDArray[np.bool_]:
    repeated = body.numbers()
    lengths = [1 if n in repeated else length for n, length in enumerate(dims)]
    strides = [math.prod(lengths[n + 1 :]) for n, length in enumerate(lengths) if length > 1][-4:]
    distances = strides + [
        s + side * t for s in strides for t in strides if t < s for side in (1, -1)
    ]
    bits, weight = Bits(body.counted()), 4 * len(distances) + 2
    counts: dict[tuple[int, ...], tuple[int, int]] = {}
    gaps: list[int] = []
    for at in range(math.prod(lengths)):
        pattern = tuple(gaps[at - d] if at >= d else 0 for d in distances)
        seen, ones = counts.get(pattern, (0, 0))
        chance = 65536 * (weight * ones + 4 * sum(pattern) + 1) // (weight * (seen + 1))
        gaps.append(bits.bit(max(1, chance)))
        seen, ones = seen + 1, ones + gaps[-1]
        counts[pattern] = (seen // 2, ones // 2) if seen == 2**30 else (seen, ones)
    assert not bits.rest.read()
    return np.array(gaps, dtype=bool).reshape(lengths)


def read(data: bytes) -> tuple[Array, dict[str, Any]]:
    assert data[:4] == b"\x89CSZ" and data[4] in (1, 2)
    assert data[-4:] == zlib.crc32(data[:-4]).to_bytes(4, "big")
    body = Fields(Fields(data[5:]).counted())
    flags, rre = body.number(), body.real(8)
    facts: dict[str, Any] = {"zero_filled": flags & 1 == 1, "rre": rre}
    facts["rre_original"] = body.real(8) if flags & 2 else rre
    facts["dtype"] = TYPES[flags // 8] if data[4] == 2 else "none"
    dims = body.numbers()
    names = [f"mode {n}" for n in range(len(dims))]
    labels: list[list[str]] = [[] for _ in dims]
    if body.number():
        texts = Fields(zlib.decompress(body.counted(), wbits=-15))
        for n in range(len(dims)):
            names[n] = texts.counted().decode()
            labels[n] = [texts.counted().decode() for _ in range(texts.number())]
    gaps = read_gaps(body, dims) if flags & 4 else np.array(False)
    scales = {mode: read_scales(body, dims, mode) for mode in body.numbers()}
    tensor = np.zeros(dims)
    for mode in body.numbers():
        mean = read_part(body.counted(), [*dims[:mode], 1, *dims[mode + 1 :]])
        tensor += mean * math.prod(scale for n, scale in scales.items() if n != mode)
    tensor += read_part(body.read(), dims) * math.prod(scales.values())
    return np.where(gaps, np.nan, tensor), facts | {"names": names, "labels": labels}


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        restored, about = read(path.read_bytes())
        np.save(path.with_suffix(".npy"), restored)
        print(json.dumps(about))
