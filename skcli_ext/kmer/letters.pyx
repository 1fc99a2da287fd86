"""Long runs of ASCII letters, found and joined at the speed of memory."""

from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, memcpy


cdef const uint8_t* ascii_bytes(object text) except NULL:
    """An ASCII string is its own UTF-8, so nothing is copied."""
    return <const uint8_t*>PyUnicode_AsUTF8AndSize(text, NULL)


cdef bint all_letters(const uint8_t* text, int64_t size) noexcept nogil:
    """Without a branch, so that the compiler can put it in vectors."""
    cdef uint8_t furthest = 0, place
    cdef int64_t at
    for at in range(size):
        place = (text[at] | 32) - 97
        furthest = max(furthest, place)
    return size > 0 and furthest < 26


cdef int64_t line_feeds(const uint8_t* text, int64_t size) noexcept nogil:
    cdef int64_t total = 0, at
    cdef uint8_t lately
    while size > 0:
        # Byte lanes overflow after 255 hits.
        lately = 0
        for at in range(min(size, 240)):
            lately += text[at] == 10
        total, text, size = total + lately, text + 240, size - 240
    return total


def are_letters(text):
    """Whether a string is not empty, and has only the letters A to Z in either case."""
    return str.isascii(text) and all_letters(ascii_bytes(text), str.__len__(text))


def joined_letters(str text not None, int64_t start, int64_t stop):
    """`text[start:stop]` without its line feeds if that leaves only letters, and else ""."""
    if not text.isascii():
        text = text[start:stop].replace("\n", "")
        return text if are_letters(text) else ""
    if not 0 <= start <= stop <= len(text):
        raise IndexError("outside the text")
    cdef const uint8_t* line = ascii_bytes(text) + start
    cdef const uint8_t* last = line + (stop - start)
    cdef const uint8_t* end
    cdef int64_t filled = stop - start - line_feeds(line, stop - start)
    joined = PyBytes_FromStringAndSize(NULL, filled)
    cdef uint8_t* letters = <uint8_t*>PyBytes_AsString(joined)
    filled = 0
    while line < last:
        end = <const uint8_t*>memchr(line, 10, last - line)
        if end == NULL:
            end = last
        memcpy(letters + filled, line, end - line)
        filled += end - line
        line = end + 1
    return joined.decode("ascii") if all_letters(letters, filled) else ""
