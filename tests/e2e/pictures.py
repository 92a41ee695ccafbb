"""Decodes the daemon's screenshots, so that tests can look at pixels."""

import struct
import zlib


def _predict(kind, left, above, corner):
    estimate = left + above - corner
    paeth = min((left, above, corner), key=lambda value: abs(estimate - value))
    return (0, left, above, (left + above) // 2, paeth)[kind]


class Picture:
    """What screen.png gives for these parameters. Colours are 0xRRGGBB."""

    def __init__(self, machine, **params):
        self.result = machine.call("screen.png", **params)
        file = bytes.fromhex(self.result.pop("data"))
        assert file[:8] == b"\x89PNG\r\n\x1a\n"
        self.width, self.height, depth, kind = struct.unpack(">IIBB", file[16:26])
        assert (depth, kind) == (8, 2)
        packed, offset = b"", 8
        while offset < len(file):
            size, tag = struct.unpack(">I4s", file[offset:offset + 8])
            packed += file[offset + 8:offset + 8 + size] if tag == b"IDAT" else b""
            offset += size + 12
        self.rows = list(self._unfilter(zlib.decompress(packed)))

    def _unfilter(self, data):
        stride = 3 * self.width
        above = bytes(stride + 3)
        for start in range(0, len(data), stride + 1):
            kind, row = data[start], bytearray(3) + data[start + 1:start + 1 + stride]
            if kind == 2 and not any(row):
                row = above
            elif kind:
                for i in range(3, stride + 3):
                    row[i] = (row[i] + _predict(kind, row[i - 3], above[i], above[i - 3])) & 0xFF
            above = row
            yield row[3:]

    def pixel(self, x, y):
        return int.from_bytes(self.rows[y][3 * x:3 * x + 3], "big")

    def dot(self, x, y, columns=256, width=512, lines=192):
        """A dot of a picture of `columns` by `lines`, which is `width` pixels wide."""
        left, top = (self.width - width) // 2, self.height // 2 - lines
        return self.pixel(left + x * width // columns, top + 2 * y)


def pixel_rows(picture):
    """The colours of a result's `picture`, as a list for each row."""
    pixels, width = bytes.fromhex(picture["pixels"]), picture["width"]
    assert len(pixels) == width * picture["rows"]
    rows = (pixels[start:start + width] for start in range(0, len(pixels), width))
    return [[picture["colours"][pixel] for pixel in row] for row in rows]
