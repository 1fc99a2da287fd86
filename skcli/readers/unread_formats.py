"""Inputs that hold no records as they are: what each is, and what to do with it.

Any text passes for lines or for a table, so these must be told before those are tried.
"""

import re
from collections import Counter
from pathlib import Path

from skcli.files import audio_names
from skcli.files.compression import compression_of
from skcli.files.formats import NOUNS
from skcli.files.hdf5 import SIGNATURE, is_hdf5
from skcli.files.recognition import stored_format
from skcli.files.source import Source

_AUDIO = "is audio. Turn it into tokens with skcli quantize."
_READS = "holds aligned reads ({}). Extract them first: samtools fasta FILE."
_VARIANTS = (
    "holds variants ({}), not sequences. Score them with skcli variants MODEL FILE --genome "
    "GENOME, or apply them with bcftools consensus."
)
_STRUCTURE = (
    "is a 3D structure ({}). Give its sequences as FASTA or, for a small molecule, convert it to "
    "SDF with Open Babel."
)
_TO_FASTA = "is in the {} format, which skcli does not read. Convert it to FASTA, as with seqret."
_TO_SDF = "is in the {} format, which skcli does not read. Convert it to SDF with Open Babel."
_TO_GRAPHML = "is a graph in the {} format, which skcli does not read. Save it as GraphML."
_TO_CSV = "is {}, which skcli does not read. Save its records as CSV or TSV."
_REPORT = "is {}, not a file of sequences. Give the sequences themselves, as FASTA."
_MATRIX = "is {}, not records. Give the sequences, trees or graphs that it was made from."
_INTERVALS = "holds intervals ({}), which need --genome to become sequences."

# Each pattern is matched at the start of the file.
_BINARY = (
    (rb"RIFF....WAVE|RF64|riff\.\x91|fLaC|OggS|ID3[\x02-\x04]|FORM....AIF", _AUDIO),
    (rb"\.snd\0|caff\0|NIST_1A|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]", _AUDIO),
    (rb"BAM\x01", _READS.format("BAM")),
    (rb"CRAM[\x01-\x04]", _READS.format("CRAM")),
    (rb"BCF[\x02\x04]", _VARIANTS.format("BCF")),
    (rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43", "is a 2bit genome. Convert it with twoBitToFa."),
    (rb"\x26\xfc\x8f\x88|\xeb\xf2\x89\x87", _REPORT.format("a bigWig or bigBed track")),
    (rb"ABIF\0", _TO_FASTA.format("ABI trace")),
    (rb"NCBI\.sra", "is an SRA archive. Extract its reads with fasterq-dump."),
    (rb"PAR1\x15", _TO_CSV.format("a Parquet file")),
    (rb"ARROW1\0|FEA1\0", _TO_CSV.format("an Arrow or Feather file")),
    (rb"SQLite format 3\0", _TO_CSV.format("an SQLite database")),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", _TO_CSV.format("an R data file")),
    (rb"MATLAB \d\.\d MAT", _TO_CSV.format("a MATLAB file")),
    (rb"\x80[\x02-\x05][\x95\]}(c]", _TO_CSV.format("a Python pickle")),
    (rb"%PDF-\d|\{\\rtf1", "is a PDF or RTF document. Save its records as plain text."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "is an image."),
    (rb".{257}ustar[\0 ]", "is a tar archive. Unpack it, and name the files in it."),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0",
     "is a ZIP archive or a spreadsheet. Unpack it, or save it as CSV."),
    (rb"7z\xbc\xaf|Rar!\x1a", "is a 7z or RAR archive. Unpack it, and name the files in it."),
    (rb"\x04\x22\x4d\x18|\x1f\x9d|LZIP\x01|\x5d\0\0",
     "is compressed by lz4, compress, lzip or lzma. Decompress it first."),
)  # fmt: skip
# These are matched after any white space. With `_LATER`, they may start one of the first lines.
_LATER = r"(?:.*\n){0,40}?"
_TEXT = (
    (r"(?i:(?:<\?xml.*?>\s*|<!--.*?-->\s*)*+<(?:!doctype html|html|head|body)\b)",
     "is a web page, perhaps the error page of a failed download. Download the data again."),
    (r"version https://git-lfs", "is a Git LFS pointer, not the data. Run: git lfs pull."),
    (r"(?s:<.{0,999}?<)?<?(?:phyloxml|(?:nex:)?nexml)\s+(?:xml|version|xsi)",
     "holds trees as phyloXML or NeXML. Convert them to Newick, as with Bio.Phylo.convert."),
    (r"(?s:<.{0,999}?)?<gexf\b", _TO_GRAPHML.format("GEXF")),
    (r"(?s:<.{0,999}?)?<Blast(?:Output|XML2)", _REPORT.format("a BLAST report")),
    (r"(?s:<.{0,999}?)?<(?:uniprot|UniRef|GBSet|INSDSet|TSeqSet)\b",
     "holds sequences as XML, which skcli does not read. Download them as FASTA."),
    (r"<\?xml\s|<!DOCTYPE\s|<[\w:]+\s+xmlns", _TO_CSV.format("XML other than GraphML")),
    (r"T?BLAST[NPX] \d|(?:PSI|RPS|DELTA)-?BLAST \d", _REPORT.format("a BLAST report")),
    (r"HMMER[23][/.]|HHsearch \d|INFERNAL1", _REPORT.format("a profile HMM")),
    (r"# (?:hmm(?:search|scan)|[pn]hmmer|jackhmmer|nhmmscan) ::|#\s+-+ full sequence -+",
     _REPORT.format("a HMMER report")),
    (r"Query +\S.*\nMatch_columns ", _REPORT.format("an HH-suite report")),
    (r"svm_type \w+\nkernel_type w?gkm",
     "is a model of LS-GKM, not records. To apply it, run: skcli predict MODEL INPUT."),
    (r"svm_type \w+\nkernel_type ", _MATRIX.format("a model of LIBSVM")),
    (rf"{_LATER}(?:#NEXUS\b|# STOCKHOLM 1|CLUSTAL .*alignment|(?:di)?graph(?: \w+)? ?[\[{{] *\n)",
     "has text above the line that starts its alignment, trees or graph. Remove that text."),
    (r"MEME version \d", _REPORT.format("a file of MEME motifs")),
    (r"data_\S*+(?:\s++|#.*+)++(?:_\w|loop_)", _STRUCTURE.format("mmCIF")),
    (rf"HEADER {{4}}.*\d\d-[A-Z]{{3}}-\d\d|REMARK [ \d]{{2}}\d |CRYST1 +\d|{_LATER}"
     r"(?:ATOM  |HETATM)[ \d]{5} .{15,20}(?: *-?\d+\.\d{3}){3}", _STRUCTURE.format("PDB")),
    (rf"!![AN]A_MULTIPLE_ALIGNMENT|{_LATER}.*\bMSF: +\d+ .*Check: ", _TO_FASTA.format("MSF")),
    (rf"!![AN]A_SEQUENCE|{_LATER}.*\bLength: \d+ .*Check: +\d+ +\.\.", _TO_FASTA.format("GCG")),
    (r">(?:P1|F1|D[1LC]|R[LC]|N[13]|XX);.*\n[^>\n]*\n[^>]*\*\s*(?:>|\Z)", _TO_FASTA.format("PIR")),
    (r"(?i:#mega\s)", _TO_FASTA.format("MEGA")),
    (r"(?:track .*\n)?##maf\b", _TO_FASTA.format("MAF")),
    (r"(?:;.*\n)+\S+ *\n[A-Za-z?.\-]{20}", _TO_FASTA.format("MASE or IntelliGenetics")),
    (r"#{20,}\n# Program: ", _REPORT.format("an EMBOSS report")),
    (r"H\tVN:Z:", "is an assembly graph (GFA). Extract its sequences: gfatools gfa2fa FILE."),
    (rf"{_LATER}@<TRIPOS>MOLECULE", _TO_SDF.format("MOL2")),
    (r"\d+ *\n.*\n *[A-Z][a-z]?(?:[ \t]+-?\d+\.\d+){3}", _TO_SDF.format("XYZ")),
    (r"InChI=1", _TO_SDF.format("InChI")),
    (r"(?i:(?:\*network.*\n)?\*vertices +\d)", _TO_GRAPHML.format("Pajek")),
    (r"%%MatrixMarket", _MATRIX.format("a Matrix Market file")),
    (r"(?:%.*\n|\s*\n)*+(?i:@relation\s)", _TO_CSV.format("an ARFF file")),
    (r"\d+ *\n\S+(?:[ \t]+0\.0+\s| *\n\S+[ \t]+\d+\.\d+ *\n)",
     _MATRIX.format("a distance matrix")),
    (r"\S+(?: \d+:[-+.\de]++){2,} *(?:\n|\Z)", _MATRIX.format("a LIBSVM file of numbers")),
    (r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*"[^"\n]*"\s*[,\]]', _TO_CSV.format("JSON without graphs")),
)  # fmt: skip
# Tables, of which --column can still take a column. Comments and track lines may come first.
_COMMENTS = r"(?:(?:#|track |browser ).*\n|\n)*+"
_CELL, _NUMBER = r"[^\t\n]*\t", r"[-+.\deE]+\t"
_TABLES = (
    (r"##fileformat=VCF|(?:##.*\n)*#CHROM\tPOS\tID\tREF", _VARIANTS.format("VCF")),
    (r"@(?:HD\tVN|SQ\t[A-Z]{2}|RG\tID|PG\tID):", _READS.format("SAM")),
    (rf"{_CELL}\d+\t{_CELL}\d+\t\d+\t(?:\*|(?:\d+[MIDNSHP=X])+)\t{_CELL}\d+\t",
     _READS.format("SAM")),
    (rf"##gff-version|{_COMMENTS}(?:{_CELL}){{3}}\d+\t\d+\t{_NUMBER}[-+.?]\t[012.]\t",
     "holds annotations (GFF or GTF), not sequences. Extract those first, as with gffread."),
    (rf"# T?(?:PSI)?BLAST[NPX]? \d|(?:{_CELL}){{2}}[\d.]+\.\d+\t(?:\d+\t){{7}}{_NUMBER} *\d",
     "is a table of BLAST or MMseqs2 hits, not records. Hits go to --neighbors."),
    (rf"{_CELL}(?:\d+\t){{3}}[-+]\t{_CELL}(?:\d+\t){{5}}\d+",
     _REPORT.format("a table of PAF hits")),
    (rf"{_COMMENTS}(?:fixed|variable)Step\s", _REPORT.format("a wiggle track")),
    (rf"{_COMMENTS}1(?:-\d+)?\t(?:{_CELL}){{2}}[A-Z_]+\t(?:{_CELL}){{2}}[\d_]+\t(?:{_CELL}){{2}}",
     "holds dependency parses (CoNLL-U). Convert them to bracket notation."),
)  # fmt: skip
_INTERVAL_EXTENSIONS = (".bed", ".narrowpeak", ".broadpeak", ".gappedpeak", ".bedgraph", ".bedpe")
_CHROMOSOME = re.compile(r"(?i:chr|scaffold|contig)|N[CTWZ]_\d")
_OWN_FILES = {
    "skcli-model": "is a model, not records. To apply it, run: skcli predict MODEL INPUT.",
    "skcli-codebook": "is a codebook, not records. It goes to skcli quantize --codebook.",
}
_SAMPLE_LINES = 50
_MOST_FOLDER_ENTRIES = 2000


def unread_cause(source: Source, tables_too: bool = True) -> str | None:
    """What to tell the user, if the input is known to be in no format that skcli reads."""
    if source.is_folder:
        return _folder_cause(Path(source.name))
    if source.magic.startswith(SIGNATURE) or (source.path and is_hdf5(source.path)):
        return _hdf5_cause(source)
    for start, cause in _BINARY:
        if re.match(start, source.magic, re.DOTALL):
            return cause
    if compression_of(source.magic):
        return "is compressed twice. Decompress it once first."
    head = source.head.lstrip()
    for pattern, cause in _TEXT + _TABLES * tables_too:
        if re.match(pattern, head):
            return f"{cause} --format overrides this."
    return (_intervals_cause(source) or _matrix_cause(source)) if tables_too else None


def _hdf5_cause(source: Source) -> str:
    found = stored_format(source.path) if source.path else None
    if found in NOUNS:
        return (
            f"is {NOUNS[found]} that skcli wrote, not records. INPUT and --against take the "
            "sequences, trees or graphs themselves: skcli info names those that it was made from."
        )
    if found:
        return _OWN_FILES.get(found, f"is a {found} file, not records.")
    return "is an HDF5 file, not records. Give the sequences, trees or graphs, as FASTA or a table."


def _folder_cause(folder: Path) -> str:
    if folder.name.endswith(".partial"):
        return "is an unfinished result. To finish it, run its command again."
    entries = zip(range(_MOST_FOLDER_ENTRIES), folder.rglob("[!.]*.*"), strict=False)
    files = [path for _, path in entries]
    if any(path.suffix.lower() in audio_names.EXTENSIONS for path in files):
        return (
            "is a folder of audio files. Turn them into tokens first, and give those: "
            f"skcli quantize {folder} -o tokens.txt"
        )
    suffixes = Counter(path.suffix for path in files if path.parent == folder).most_common(1)
    example = f", as in {folder}/*{suffixes[0][0]}" if suffixes else "."
    return f"is a folder, and not a TU Dortmund dataset. Name the files in it{example}"


def _intervals_cause(source: Source) -> str | None:
    lines = source.head_lines[:_SAMPLE_LINES]
    rows = [line.split() for line in lines if not line.startswith(("#", "track ", "browser "))]
    named = source.extension in _INTERVAL_EXTENSIONS
    if named and rows and not "".join(rows[0][1:3]).isdecimal():
        del rows[0]
    if not rows or not all(re.fullmatch(r"\d{1,12} \d{1,12}", " ".join(r[1:3])) for r in rows):
        return None
    # With its sequences beside them, as bedtools getfasta -bedOut has it, it is a table.
    for column in zip(*(row[3:] for row in rows), strict=False):
        if all(re.fullmatch(r"[ACGTUNacgtun]{4,}|[A-Z]{12,}", cell) for cell in column):
            return None
    stranded = all(row[5:6] in (["+"], ["-"], ["."]) for row in rows)
    placed = all(_CHROMOSOME.match(row[0]) for row in rows)
    repeats = len({row[0] for row in rows}) < len(rows) and not rows[0][0].isdecimal()
    ordered = all(int(row[1]) <= int(row[2]) for row in rows)
    if not named and not (ordered and (stranded or placed or (repeats and len(rows[0]) == 3))):
        return None
    return _INTERVALS.format("narrowPeak" if stranded and len(rows[0]) == 10 else "BED")


def _matrix_cause(source: Source) -> str | None:
    """A matrix as `skcli export` writes it, with its ids or without."""
    rows = [re.split("[\t, ]", line) for line in source.head_lines[:_SAMPLE_LINES]]
    if len(rows) < 2 or min(map(len, rows)) < 2:
        return None
    ids = [row[0] for row in rows[1:]]
    named = len(ids) > 1 and not rows[0][0].isdecimal() and rows[0][1 : len(rows)] == ids
    cells = [cell for row in rows[named:] for cell in row[named:]]
    numeric = all(re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", cell) for cell in cells)
    if numeric and (named or any("." in cell for cell in cells)):
        return _MATRIX.format("a matrix of numbers") + " For tokens, use --format tokens."
    return None
