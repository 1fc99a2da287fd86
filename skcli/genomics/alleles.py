"""The alternative alleles of a VCF, checked against the genome and set in their surroundings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from skcli.errors import InputError, counted, quoted, warn
from skcli.files.source import Source
from skcli.readers.genome import OTHER_BUILD, Genome
from skcli.readers.vcf import is_bcf, read_sites

_BASES = frozenset("ACGT")
_SPELT = re.compile(r"[ACGT]+")
# Unknown bases, none, an overlapping deletion, a symbol such as <DEL>, or a breakend.
_UNSPELT = re.compile(r"[ACGTNRYKMSWBDHV]+|[.*]|<.+>|.*[\[\]].*|\.[A-Z]+|[A-Z]+\.")
_AMBIGUOUS = "RYKMSWBDHV"
# A larger batch leaves the caches, and its memory is mapped afresh each time.
_BASES_A_THREAD, _ALLELES_A_BATCH = 1 << 18, 1 << 14
# Fewer sites say little about the build.
_LEAST_TO_JUDGE = 20


@dataclass
class Alleles:
    """A batch. Each list but `rows` and `unspelt` has an item for each allele that is spelt."""

    #: id, chrom, pos, ref and alt.
    rows: list[tuple[str, str, int, str, str]] = field(default_factory=list)
    #: The rows that have no sequence.
    unspelt: list[int] = field(default_factory=list)
    #: What differs between the two alleles, with `flank` bases on each side.
    refs: list[str] = field(default_factory=list)
    alts: list[str] = field(default_factory=list)


class AlleleReader:
    def __init__(self, source: Source, genome: Genome, flank: int) -> None:
        self._source, self._genome, self._flank = source, genome, flank
        self._checked = self._wrong = self._unspelt = 0
        self._first_unspelt = ""

    def batches(self, threads: int) -> Iterator[Alleles]:
        size = max(1, min(_ALLELES_A_BATCH, _BASES_A_THREAD * threads // (2 * self._flank + 1)))
        batch = Alleles()
        for site in read_sites(self._source):
            try:
                self._add(batch, *site)
            except _Fault as fault:
                self._source.reject(self._error(str(fault), site[0]))
            if len(batch.rows) >= size:
                yield batch
                batch = Alleles()
        # A quarter of the sites of another build match by chance, and their scores mean nothing.
        if self._checked >= _LEAST_TO_JUDGE and 2 * self._wrong > self._checked:
            raise self._source.error(
                f"REF differs from {self._genome.name} at {self._wrong:,} of {self._checked:,} "
                f"sites, which is too many for --skip-bad. {OTHER_BUILD}"
            )
        if batch.rows:
            yield batch
        if self._unspelt:
            warn(
                f"{self._source.name}: no scores for {counted(self._unspelt, 'allele')} not spelt "
                f"in A, C, G and T, such as {self._first_unspelt}."
            )

    def _error(self, cause: str, number: int) -> InputError:
        if is_bcf(self._source):
            return self._source.error(f"record {number}: {cause}")
        return self._source.error(cause, number)

    def _add(
        self, batch: Alleles, _: int, chrom: str, pos: int, name: str, ref: str, alts: str
    ) -> None:
        if ref in _BASES and alts in _BASES:
            # Most sites are one substitution.
            text, flank = self._surrounded(chrom, pos, ref, alts), self._flank
            name = name if name not in (".", "") else f"{chrom}:{pos}:{ref}:{alts}"
            batch.rows.append((name, chrom, pos, ref, alts))
            batch.refs.append(text)
            batch.alts.append(f"{text[:flank]}{alts}{text[flank + 1 :]}")
            return
        written = alts.strip().split(",")
        known, *spelt = (_is_spelt(allele) for allele in (ref, *written))
        text = self._surrounded(chrom, pos, ref.upper(), alts) if known else ""
        for alt, has_bases in zip(written, spelt, strict=True):
            if text and has_bases:
                pair = _trimmed(text, ref.upper(), alt.upper(), self._flank)
                batch.refs.append(pair[0])
                batch.alts.append(pair[1])
            else:
                batch.unspelt.append(len(batch.rows))
                self._unspelt += 1
                shown = f"{quoted(alt if known else ref)} at {chrom}:{pos}"
                self._first_unspelt = self._first_unspelt or shown
            own = name if name not in (".", "") else f"{chrom}:{pos}:{ref}:{alt}"
            batch.rows.append((own, chrom, pos, ref, alt))

    def _surrounded(self, written: str, pos: int, ref: str, alts: str) -> str:
        genome, flank, end = self._genome, self._flank, pos - 1 + len(ref)
        chrom = genome.find(written)
        if chrom is None:
            raise _Fault(genome.lacks(written))
        if pos < 1:
            raise _Fault("POS is 0, but VCF counts from 1.")
        self._checked += 1
        if end > genome.lengths[chrom]:
            self._wrong += 1
            raise _Fault(genome.beyond_end(chrom, f"{written}:{pos}"))
        text = genome.fetch(chrom, pos - 1 - flank, end + flank)
        found = text[flank : flank + len(ref)].upper()
        if found == ref:
            return text
        # VCF spells an ambiguous base of the genome as one of those that it stands for.
        if all(base == own or base in _AMBIGUOUS for base, own in zip(found, ref, strict=True)):
            return text[:flank] + ref + text[flank + len(ref) :]
        self._wrong += 1
        advice = ""
        if found in alts.upper().split(","):
            advice = " If so, REF and ALT may be swapped: see bcftools norm --check-ref."
        elif "N" in found:
            advice = " If so, the genome may be masked with N."
        raise _Fault(
            f"REF is {quoted(ref)} at {written}:{pos}, but {genome.name} has {quoted(found)}. "
            f"{OTHER_BUILD}{advice}"
        )


class _Fault(Exception):
    """What is wrong with one site."""


def _is_spelt(allele: str) -> bool:
    if _SPELT.fullmatch(allele.upper()):
        return True
    if _UNSPELT.fullmatch(allele.upper()):
        return False
    advice = " VCF writes an indel with the base before it." * (allele in ("", "-"))
    raise _Fault(f"{quoted(allele)} is not an allele.{advice}")


def _trimmed(text: str, ref: str, alt: str, flank: int) -> tuple[str, str]:
    """Without the bases that both alleles share, so that padding does not move the window."""
    most, head, tail = min(len(ref), len(alt)), 0, 0
    while tail < most and ref[-1 - tail] == alt[-1 - tail]:
        tail += 1
    while head < most - tail and ref[head] == alt[head]:
        head += 1
    changed = text[:flank] + alt + text[flank + len(ref) :]
    return text[head : len(text) - tail], changed[head : len(changed) - tail]
