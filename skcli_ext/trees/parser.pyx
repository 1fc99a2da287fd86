"""Newick and bracket notation to nodes in preorder. Open nodes wait on a stack in the heap."""

from libc.stdint cimport INT32_MAX, int32_t
from libcpp.vector cimport vector

import re

import numpy as np

cdef object NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|inf(?:inity)?))"
# Several measures of support are joined by slashes, and some of them may be missing.
cdef object MEASURE = rf"(?:{NUMBER}%?|[-*?]{{1,2}}|NA)?"
cdef object is_support = re.compile(rf"{NUMBER}%?|{MEASURE}(?:/{MEASURE})+").fullmatch
cdef object is_length = re.compile(rf"(?:{NUMBER})?").fullmatch
cdef str UNCLOSED = 'unbalanced brackets: this "(" is never closed.'
cdef str EMPTY = 'this bracket has no label. Write a "(" or ")" of the text as -LRB- or -RRB-.'
cdef str UNOPENED = 'unbalanced brackets: this ")" closes nothing.'


class TreeSyntaxError(ValueError):
    """Its arguments are the cause and the position in the text."""


cdef inline bint is_space(Py_UCS4 c) except -1:
    cdef unsigned int code = c
    if code < 128:
        return 9 <= code <= 13 or 28 <= code <= 32
    return chr(code).isspace()


cdef inline bint is_newick_mark(Py_UCS4 c) noexcept:
    return c in "(),:;[]"


cdef class TreeParser:
    """Collects the nodes of one tree after another. After an error, call `keep_trees`."""

    cdef vector[int32_t] labels, arities
    cdef vector[Py_ssize_t] open_nodes
    cdef dict codes
    cdef list ends
    cdef str text
    cdef Py_ssize_t at, stop

    def __init__(self):
        self.codes, self.ends = {"": 0}, [0]

    def arrays(self):
        """Labels, arities, offsets and names."""
        cdef Py_ssize_t node, count = self.labels.size()
        labels, arities = np.empty(count, np.int32), np.empty(count, np.int32)
        cdef int32_t[::1] label_view = labels, arity_view = arities
        for node in range(count):
            label_view[node], arity_view[node] = self.labels[node], self.arities[node]
        return labels, arities, np.array(self.ends, np.int64), tuple(self.codes)

    cpdef int open_node(self, str label) except -1:
        if self.labels.size() >= <size_t>INT32_MAX:
            raise TreeSyntaxError(f"more nodes than the limit of {INT32_MAX:,}.", self.at)
        if not self.open_nodes.empty():
            self.arities[self.open_nodes.back()] += 1
        self.open_nodes.push_back(self.labels.size())
        self.labels.push_back(self.code(label))
        self.arities.push_back(0)
        return 0

    cpdef int close_node(self) except -1:
        if self.open_nodes.empty():
            raise TreeSyntaxError(UNOPENED, self.at)
        self.open_nodes.pop_back()
        return 0

    cpdef int end_tree(self) except -1:
        self.ends.append(self.labels.size())
        return 0

    def keep_trees(self, Py_ssize_t count):
        """Forget all nodes but those of the first `count` trees."""
        if count < 0:
            raise IndexError("the count is negative")
        del self.ends[count + 1:]
        cdef size_t nodes = self.ends[len(self.ends) - 1]
        self.labels.resize(nodes)
        self.arities.resize(nodes)
        self.open_nodes.clear()

    def brackets(self, str text not None, Py_ssize_t start, Py_ssize_t stop):
        """Read the tree at `start`, and return where it ends."""
        cdef Py_UCS4 c
        cdef Py_ssize_t opening
        self.begin(text, start, stop)
        while self.skip_spaces():
            c = text[self.at]
            if c == "(":
                opening = self.at
                self.at += 1
                if self.skip_spaces() and text[self.at] == ")" and not self.open_nodes.empty():
                    if self.labels[self.open_nodes.back()]:
                        raise TreeSyntaxError(EMPTY, opening)
                self.open_node(self.word())
            elif c == ")":
                self.close_node()
                self.at += 1
            else:
                self.open_node(self.word())
                self.close_node()
            if self.open_nodes.empty():
                self.end_tree()
                return self.at
        raise TreeSyntaxError(UNCLOSED, start)

    def newick(self, str text not None, Py_ssize_t start, Py_ssize_t stop):
        """Read the tree at `start`, and return where it ends, after its ";" if it has one."""
        cdef Py_UCS4 c
        self.begin(text, start, stop)
        while True:
            while self.skip_comments() and text[self.at] == "(":
                self.open_node("")
                self.at += 1
            self.open_node("")
            self.finish_newick_node()
            while not self.open_nodes.empty() and self.at < self.stop and text[self.at] == ")":
                self.at += 1
                if self.open_nodes.size() == 1:
                    self.stop_before_next_tree()
                self.finish_newick_node()
            c = text[self.at] if self.at < self.stop else ";"
            if self.open_nodes.empty():
                break
            if c == ";":
                raise TreeSyntaxError(UNCLOSED, start)
            if c != ",":
                raise TreeSyntaxError(f'expected "," or ")", found {self.found()}.', self.at)
            self.at += 1
        if c == ")":
            raise TreeSyntaxError(UNOPENED, self.at)
        if c == ",":
            raise TreeSyntaxError('unbalanced brackets: this "," is outside them all.', self.at)
        if c != ";":
            raise TreeSyntaxError(f'expected ";" after the tree, found {self.found()}.', self.at)
        self.end_tree()
        return min(self.at + 1, self.stop)

    cdef int begin(self, str text, Py_ssize_t start, Py_ssize_t stop) except -1:
        if not 0 <= start <= stop <= len(text):
            raise IndexError("the range is outside the text")
        self.text, self.at, self.stop = text, start, stop
        return 0

    cdef int32_t code(self, str label) except -1:
        return self.codes.setdefault(label, len(self.codes)) if label else 0

    cdef str found(self):
        cdef Py_UCS4 c = self.text[self.at]
        return f'"{c}"' if c.isprintable() else repr(c)

    cdef bint skip_spaces(self) except -1:
        """Whether any text is left."""
        while self.at < self.stop and is_space(self.text[self.at]):
            self.at += 1
        return self.at < self.stop

    cdef str word(self):
        cdef Py_ssize_t start = self.at
        cdef Py_UCS4 c
        while self.at < self.stop:
            c = self.text[self.at]
            if c == "(" or c == ")" or is_space(c):
                break
            self.at += 1
        return self.text[start:self.at]

    cdef bint skip_comments(self) except -1:
        """Skip spaces too. Whether any text is left."""
        cdef Py_ssize_t start, depth
        while self.skip_spaces() and self.text[self.at] == "[":
            start, depth = self.at, 1
            self.at += 1
            while depth:
                if self.at == self.stop:
                    raise TreeSyntaxError('this "[" starts a comment that never ends.', start)
                depth += (self.text[self.at] == "[") - (self.text[self.at] == "]")
                self.at += 1
        return self.at < self.stop

    cdef int stop_before_next_tree(self) except -1:
        """A tree without a ";" ends with the line or the cell of its last bracket."""
        cdef Py_ssize_t ahead = self.at, line_end = -1
        cdef Py_UCS4 c
        while ahead < self.stop:
            c = self.text[ahead]
            if c == "(":
                break
            if c in ";)," or (line_end < 0 and c in "['"):
                return 0
            if line_end < 0 and c in "\n\t":
                line_end = ahead
            ahead += 1
        if line_end >= 0:
            self.stop = line_end
        return 0

    cdef int finish_newick_node(self) except -1:
        """Read what follows a node's children: its label, lengths and comments."""
        cdef Py_ssize_t start, node = self.open_nodes.back()
        cdef str label, length
        if self.skip_comments() and self.text[self.at] in "'\"":
            label = self.quoted()
        else:
            label = self.unquoted()
            if label and self.arities[node] and is_support(label):
                label = ""
        # Newick writes a space as "_" outside quotes, and tools differ on what it means inside.
        self.labels[node] = self.code("_".join(label.replace("\n", "").split()))
        while self.skip_comments() and self.text[self.at] == ":":
            self.at += 1
            self.skip_comments()
            start = self.at
            length = self.unquoted()
            if not is_length(length):
                raise TreeSyntaxError(
                    'expected a branch length after ":". A label with a ":" needs quotes.', start
                )
        return self.close_node()

    cdef str unquoted(self):
        cdef Py_ssize_t start = self.at
        while self.at < self.stop and not is_newick_mark(self.text[self.at]):
            self.at += 1
        cdef str piece = self.text[start:self.at].strip()
        # Some tools wrap their lines anywhere, even inside a name or a number.
        return "".join([line.strip() for line in piece.split("\n")]) if "\n" in piece else piece

    cdef str quoted(self):
        cdef Py_ssize_t start = self.at
        cdef str quote = self.text[start]
        while True:
            self.at = self.text.find(quote, self.at + 1, self.stop) + 1
            if self.at == 0:
                raise TreeSyntaxError("this quote is never closed.", start)
            if not self.text.startswith(quote, self.at, self.stop):
                return self.text[start + 1:self.at - 1].replace(quote * 2, quote)
