"""The walk kernel by dynamic programming on the product graph.

F_t[b][a] counts the pairs of walks of length t from nodes b and a that spell the same. It depends
only on b's Weisfeiler-Lehman colour after t rounds, so column nodes of one colour share a *slot*.
In undirected graphs a walk is two halves that leave its middle node: the pairs of length 2t number
Σ F_t², and those of length 2t − 1 number Σ F_t F_(t−1). That halves the steps.
"""

from libc.math cimport pow
from libcpp.pair cimport pair

include "arrays.pxi"
include "refinement.pxi"


cdef extern from "graphs/walk_step.h" nogil:
    cdef struct WalkGroup:
        int64_t old_base, new_base, width

    cdef struct WalkStep:
        const int32_t* program
        int64_t quads
        const WalkGroup* groups
        const int32_t* kind_spans
        const int32_t* row_arcs
        const double* old_table
        const double* old_sums
        double* new_table
        double* new_sums
        double* gathered
        double* spread
        double plain_weight, cross_weight, square_weight

    void walk_step(const WalkStep& step, int level)


cdef inline int reserve(vector[double]& table, int64_t size) except -1 nogil:
    if table.size() < <size_t>size:
        table.resize(size)
    return 0


@cython.final
cdef class WalkComparer:
    cdef GraphArrays g
    cdef int max_length, steps, level
    cdef double decay
    cdef bint halves
    # The columns. A group is their nodes of one label.
    cdef int64_t first_node, first_graph, stop_graph
    cdef vector[int32_t] group_of, group_labels, slot_of
    cdef vector[vector[int32_t]] programs, group_starts
    # The row. A lane is a node's number among those of its label.
    cdef vector[int32_t] label_counts, lanes, kind_spans, row_arcs
    cdef vector[pair[int32_t, uint64_t]] sorted_arcs
    cdef vector[WalkGroup] groups
    cdef vector[double] old_table, new_table, old_sums, new_sums, gathered, spread

    def __init__(self, graphs, int max_length, double decay, bint undirected, int level):
        self.g = GraphArrays(graphs)
        self.max_length, self.decay, self.halves, self.level = max_length, decay, undirected, level
        self.steps = (max_length + 1) // 2 if undirected else max_length
        self.label_counts.resize(len(graphs.node_names))
        self.kind_spans.resize(2 * len(graphs.edge_names))
        self.programs.resize(self.steps + 1)
        self.group_starts.resize(self.steps + 1)

    def set_columns(self, int64_t first, int64_t stop):
        with nogil:
            self.plan(first, stop)

    def row(self, int64_t graph, double[::1] out):
        if out.shape[0] != self.stop_graph - self.first_graph:
            raise ValueError("expected one entry for each column")
        with nogil:
            self.enter_row(graph)
            self.compare(out)
            self.leave_row(graph)

    cdef int plan(self, int64_t first_graph, int64_t stop_graph) except -1 nogil:
        cdef int64_t first = self.g.node_offsets[first_graph]
        cdef int64_t count = self.g.node_offsets[stop_graph] - first
        cdef vector[int32_t] colours, refined, patterns
        cdef vector[pair[uint64_t, int32_t]] order
        cdef int32_t node, label, colour_count
        cdef int64_t i
        cdef int step
        self.first_graph, self.stop_graph, self.first_node = first_graph, stop_graph, first
        for i in range(count):
            colours.push_back(self.g.node_labels[first + i])
        refined.resize(count)
        patterns.resize(count)
        # Nodes with one colour after the first round have the same kinds of arcs.
        refine_colours(self.g, first, count, colours.data(), patterns.data())
        for i in range(count):
            order.push_back(
                pair[uint64_t, int32_t](<uint64_t>colours[i] << 32 | <uint64_t>patterns[i], i)
            )
        sort(order.begin(), order.end())

        self.group_of.resize(count)
        self.group_labels.clear()
        self.group_starts[0].assign(1, 0)
        for i in range(count):
            node = order[i].second
            label = colours[node]
            if i == 0 or label != self.group_labels.back():
                self.group_labels.push_back(label)
                self.group_starts[0].push_back(self.group_labels.size())
            self.group_of[node] = self.group_labels.size() - 1
        self.slot_of = self.group_of
        for step in range(1, self.steps + 1):
            colour_count = refine_colours(self.g, first, count, colours.data(), refined.data())
            colours.swap(refined)
            self.plan_step(step, order, colours, colour_count)
        return 0

    cdef int plan_step(
        self,
        int step,
        vector[pair[uint64_t, int32_t]]& order,
        vector[int32_t]& colours,
        int32_t colour_count,
    ) except -1 nogil:
        cdef vector[int32_t] slots, members
        cdef vector[int32_t]* starts = &self.group_starts[step]
        cdef int32_t node
        cdef size_t i
        slots.assign(colour_count, -1)
        starts.assign(self.group_labels.size() + 1, 0)
        for i in range(order.size()):
            node = order[i].second
            if slots[colours[node]] < 0:
                slots[colours[node]] = members.size()
                members.push_back(node)
            if i + 1 == order.size() or order[i + 1].first != order[i].first:
                while members.size() % 4:
                    members.push_back(node)
                starts[0][self.group_of[node] + 1] = members.size()
        self.programs[step].clear()
        for i in range(members.size() // 4):
            self.plan_quad(self.programs[step], &members[4 * i])
        for i in range(order.size()):
            self.slot_of[i] = slots[colours[i]]
        return 0

    cdef int plan_quad(self, vector[int32_t]& program, const int32_t* nodes) except -1 nogil:
        """Append four nodes' part of the program that walk_step.h describes."""
        cdef const int64_t* arc_offsets = &self.g.arc_offsets[self.first_node]
        cdef int64_t arc, first_arc = arc_offsets[nodes[0]]
        cdef size_t run = 0, start = program.size()
        cdef int b
        program.push_back(self.group_of[nodes[0]])
        program.push_back(0)
        for b in range(4):
            program.push_back(self.slot_of[nodes[b]])
        for arc in range(first_arc, arc_offsets[nodes[0] + 1]):
            if arc == first_arc or self.g.arc_labels[arc] != program[run]:
                run = program.size()
                program.push_back(self.g.arc_labels[arc])
                program.push_back(self.group_of[self.g.targets[arc] - self.first_node])
                program.push_back(0)
            program[run + 2] += 1
            for b in range(4):
                program.push_back(self.slot_of[
                    self.g.targets[arc_offsets[nodes[b]] + arc - first_arc] - self.first_node
                ])
        program[start + 1] = program.size() - start - 2
        return 0

    cdef int enter_row(self, int64_t graph) except -1 nogil:
        cdef int64_t first = self.g.node_offsets[graph], stop = self.g.node_offsets[graph + 1]
        cdef int64_t node, arc
        cdef int32_t kind
        cdef uint64_t ends
        cdef size_t i
        self.lanes.clear()
        for node in range(first, stop):
            self.lanes.push_back(self.label_counts[self.g.node_labels[node]])
            self.label_counts[self.g.node_labels[node]] += 1
        self.sorted_arcs.clear()
        for node in range(first, stop):
            for arc in range(self.g.arc_offsets[node], self.g.arc_offsets[node + 1]):
                # By target, so that additions in a row seldom wait for the same sum.
                ends = <uint64_t>self.lanes[self.g.targets[arc] - first] << 32
                ends |= <uint64_t>self.lanes[node - first]
                self.sorted_arcs.push_back(pair[int32_t, uint64_t](self.g.arc_labels[arc], ends))
        sort(self.sorted_arcs.begin(), self.sorted_arcs.end())
        self.row_arcs.clear()
        for i in range(self.sorted_arcs.size()):
            kind, ends = self.sorted_arcs[i].first, self.sorted_arcs[i].second
            if self.kind_spans[2 * kind + 1] == 0:
                self.kind_spans[2 * kind] = i
            self.kind_spans[2 * kind + 1] = i + 1
            self.row_arcs.push_back(<int32_t>(ends & 0x7fffffff))
            self.row_arcs.push_back(<int32_t>(ends >> 32))
        reserve(self.gathered, 4 * (stop - first + 3))
        reserve(self.spread, 4 * (stop - first + 3))
        return 0

    cdef void leave_row(self, int64_t graph) noexcept nogil:
        cdef int64_t node
        cdef size_t i
        for node in range(self.g.node_offsets[graph], self.g.node_offsets[graph + 1]):
            self.label_counts[self.g.node_labels[node]] = 0
        for i in range(self.sorted_arcs.size()):
            self.kind_spans[2 * self.sorted_arcs[i].first] = 0
            self.kind_spans[2 * self.sorted_arcs[i].first + 1] = 0

    cdef int start_table(self) except -1 nogil:
        """F_0 has one slot a label, with a 1 for each of the row's nodes of that label."""
        cdef size_t group
        cdef int64_t lane, count
        self.groups.resize(self.group_labels.size())
        for group in range(self.groups.size()):
            self.groups[group].width = (self.label_counts[self.group_labels[group]] + 3) // 4 * 4
        self.lay_out(0)
        for group in range(self.groups.size()):
            count = self.label_counts[self.group_labels[group]]
            self.new_sums[group] = count
            for lane in range(self.groups[group].width):
                self.new_table[
                    self.groups[group].new_base + <int64_t>group * self.groups[group].width + lane
                ] = lane < count
        return 0

    cdef int lay_out(self, int step) except -1 nogil:
        """The new table becomes the old one, and room is made for this step's."""
        cdef const int32_t* starts = self.group_starts[step].data()
        cdef int64_t size = 0
        cdef size_t group
        for group in range(self.groups.size()):
            self.groups[group].old_base = self.groups[group].new_base
            self.groups[group].new_base = size - starts[group] * self.groups[group].width
            size += (starts[group + 1] - starts[group]) * self.groups[group].width
        self.old_table.swap(self.new_table)
        self.old_sums.swap(self.new_sums)
        reserve(self.new_table, size)
        reserve(self.new_sums, starts[self.groups.size()])
        return 0

    cdef int compare(self, double[::1] out) except -1 nogil:
        cdef WalkStep work
        cdef int64_t graph, node
        cdef double total
        cdef int step
        self.start_table()
        work.groups, work.kind_spans = self.groups.data(), self.kind_spans.data()
        work.row_arcs = self.row_arcs.data()
        work.gathered, work.spread = self.gathered.data(), self.spread.data()
        work.plain_weight = work.cross_weight = work.square_weight = 0
        for step in range(1, self.steps + 1):
            self.lay_out(step)
            work.program = self.programs[step].data()
            work.quads = self.group_starts[step].back() // 4
            work.old_table, work.new_table = self.old_table.data(), self.new_table.data()
            work.old_sums, work.new_sums = self.old_sums.data(), self.new_sums.data()
            if self.halves:
                work.cross_weight = pow(self.decay, 2 * step - 1)
                work.square_weight = pow(self.decay, 2 * step) if 2 * step <= self.max_length else 0
            else:
                work.plain_weight = pow(self.decay, step)
            walk_step(work, self.level)
        for graph in range(self.first_graph, self.stop_graph):
            total = 0
            for node in range(self.g.node_offsets[graph], self.g.node_offsets[graph + 1]):
                total += self.new_sums[self.slot_of[node - self.first_node]]
            out[graph - self.first_graph] = total
        return 0
