"""`make data`, against a server on loopback."""

import functools
import gzip
import hashlib
import io
import struct
import tarfile
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
import yaml

from scripts.data import download
from scripts.data.__main__ import faulty_files, main
from scripts.data.derive import DERIVATIONS, enzymes, reuters, swissprot, trees
from scripts.data.manifest import read_manifest

PROTEINS = b"A preamble\n  FOLD(1) is not a heading here\n\nFOLD (3) globins\n>1ABC.1 \nMK V\nLL\n"
DERIVED = {
    "train.fasta": b">train001_1ABC fold=3\nMKVLL\n",
    "test.fasta": b">test001_1ABC fold=3\nMKVLL\n",
    "labels.tsv": b"id\tfold\tsplit\ntrain001_1ABC\t3\ttrain\ntest001_1ABC\t3\ttest\n",
}


class Site:
    """Serves one small repository, and knows how to run the script against it."""

    def __init__(self, folder):
        self.file = folder / "site" / "owner" / "name" / "c0ffee" / "a b.txt"
        self.file.parent.mkdir(parents=True)
        self.file.write_bytes(PROTEINS)
        self.into, self.manifest = folder / "data", folder / "datasets.yaml"
        self.requests, self.faults = 0, []
        remote = ["a b.txt", hashlib.sha256(PROTEINS).hexdigest()]
        source = {"repository": "owner/name", "commit": "c0ffee"}
        originals = {f"original/{part}-sequences.txt": remote for part in ("training", "test")}
        derived = {name: hashlib.sha256(content).hexdigest() for name, content in DERIVED.items()}
        datasets = {
            "ding-dubchak": {"sources": [source | {"copies": originals}], "derived": derived},
            "packed": {"sources": [source | {"copies": {"a.txt.gz": remote}}]},
        }
        self.manifest.write_text(yaml.safe_dump(datasets))
        site = self

        class Handler(SimpleHTTPRequestHandler):
            def do_GET(self):
                site.requests += 1
                fault = site.faults.pop() if site.faults else None
                if fault == "cut":
                    self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 99\r\n\r\nshort")
                elif fault:
                    self.send_error(fault)
                else:
                    super().do_GET()

            def log_message(self, *_):
                pass

        handler = functools.partial(Handler, directory=folder / "site")
        self.server = HTTPServer(("127.0.0.1", 0), handler)

    def make(self, *datasets):
        address = f"http://127.0.0.1:{self.server.server_port}"
        options = "--into", self.into, "--manifest", self.manifest, "--server", address
        return main([*datasets, *map(str, options)])


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.delenv("SKCLI_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "RETRY_SECONDS", 0)
    site = Site(tmp_path)
    threading.Thread(target=site.server.serve_forever, args=[0.01], daemon=True).start()
    yield site
    site.server.shutdown()
    site.server.server_close()


def test_files_are_downloaded_derived_and_then_left_alone(site):
    assert site.make() == 0
    assert {name: (site.into / "ding-dubchak" / name).read_bytes() for name in DERIVED} == DERIVED
    assert gzip.decompress((site.into / "packed" / "a.txt.gz").read_bytes()) == PROTEINS
    assert site.make() == 0 and site.requests == 3


def test_damaged_files_are_made_again(site):
    site.make()
    for name in ("packed/a.txt.gz", "ding-dubchak/test.fasta"):
        (site.into / name).write_bytes((site.into / name).read_bytes()[:-9])
    assert site.make() == 0 and site.requests == 4
    assert not any(faulty_files(one, site.into) for one in read_manifest(site.manifest).values())


def test_a_file_with_the_wrong_hash_is_not_kept(site, capsys):
    site.file.write_bytes(b"something else")
    assert site.make("packed") == 1
    assert "SHA-256" in capsys.readouterr().err and not site.into.exists()


def test_passing_faults_are_retried_and_lasting_ones_reported(site, capsys):
    site.faults = [503, "cut"]
    assert site.make("packed") == 0 and site.requests == 3
    site.faults = [404]
    assert site.make() == 1 and site.requests == 4
    messages = capsys.readouterr().err
    assert "a%20b.txt: HTTP Error 404" in messages and messages.endswith("packed: ready\n")


def test_nothing_is_downloaded_with_skcli_data_set(site, monkeypatch):
    site.make("packed")
    monkeypatch.setenv("SKCLI_DATA", str(site.into))
    assert (site.make("packed"), site.make(), site.requests) == (0, 1, 1)


def test_the_manifest_describes_the_real_datasets(data):
    for dataset in read_manifest().values():
        assert faulty_files(dataset, data) == []
        assert bool(dataset.derived) == (dataset.name in DERIVATIONS)


@pytest.mark.parametrize("name", ["scop-1.59", "scop-1.53", "ding-dubchak", "glycans", "fsdd"])
def test_derived_files_equal_the_real_ones(data, name):
    dataset = read_manifest()[name]
    files = {
        one.name: download.stored(data / name / one.name, one.compress, one.sha256)
        for one in dataset.copies
    }
    derived = DERIVATIONS[name](files)
    assert {file: download.sha256(content) for file, content in derived.items()} == dataset.derived


def test_reactions_match_whatever_their_direction_charge_and_stereochemistry():
    pytest.importorskip("rdkit")
    files = {
        "ecreact.csv.gz": b"rxn,ec\nC[C@H](O)C(=O)[O-].[H+]|1.1.1.27>>CC(=O)C(=O)O,1.1.1.27\n",
        "rhea.csv.gz": b"rxn,ec\nCO>>C=O,1.1.1.1\nC=O>>CO,1.2.1.1\nCN>>CN,5.1.1.1\n",
        "enzyme_map.csv.gz": b"ground_truth,rxn,original_id\n"
        b"first,CC(=O)C(=O)O>>CC(O)C(=O)O,7\ncopy,CC(O)C(=O)O>>CC(=O)C(=O)O,8\n"
        b"ambiguous,CO>>C=O,9\nunchanged,CN>>CN,10\nunknown,CC>>C=C,11\n",
    }
    rows = enzymes.labelled_reactions(files)["enzymemap-ec.tsv.gz"].splitlines()
    assert rows[1:] == [b"em7\t1\t1.1\t1.1.1\t1.1.1.27\tfirst"]


def test_articles_need_one_of_the_four_topics():
    article = '<REUTERS TOPICS="YES" LEWISSPLIT="TEST" NEWID="{}"><TOPICS>{}</TOPICS>{}</REUTERS>'
    body = "<BODY>Oil  &lt;up>\n Reuter\n&#3;</BODY>"
    topics = ["<D>crude</D><D>ship</D>", "<D>crude</D><D>acq</D>", "<D>ship</D>"]
    markup = "".join(article.format(at, one, body) for at, one in enumerate(topics))
    derived = reuters.four_topics({"a.sgm": markup.encode()})
    assert derived["test.tsv"] == b"id\tlabel\ttext\n0\tcrude\tOil <up>\n"


def test_glycans_are_rooted_at_their_last_sugar():
    assert trees.glycan_tree("A(a1-2)B(b1-4)[C(a1-3)]D") == "(D (B_b1-4 (A_a1-2)) (C_a1-3))"
    assert trees.glycan_tree("A(a1-2)[B(b1-4)D") is None


def test_proteins_come_out_of_a_debian_package_of_blast_databases():
    entries = [(b"P2|GO:1", b"\x0c\x0a"), (b"Q1|GO:1", b"\x01"), (b"P3|" + 200 * b"x", b"\x18")]
    entries.append((b"O9|GO:2", entries[0][1]))
    headers, letters, offsets = b"", b"\0", [(0, 1)]
    for title, codes in entries:
        size = bytes([len(title)] if len(title) < 128 else [0x81, len(title)])
        headers += b"\x30\x80\x30\x80\xa0\x80\x1a" + size + title
        letters += codes + b"\0"
        offsets.append((len(headers), len(letters)))
    ends = [end for column in zip(*offsets, strict=True) for end in column]
    index = struct.pack(">III2sI3sI12x10I", 4, 1, 2, b"db", 3, b"Jan", 4, *ends)
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:xz") as archive:
        for ending, content in [("phr", headers), ("pin", index), ("psq", letters)]:
            member = tarfile.TarInfo(f"./dataset_201401/BPO/goasp.fasta.{ending}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    package = b"!<arch>\n"
    for name, content in [("debian-binary", b"2.0"), ("data.tar.xz", packed.getvalue())]:
        package += f"{name:48}{len(content):<10}`\n".encode() + content + b"\n" * (len(content) % 2)
    derived = swissprot.accessions_o_and_p({"metastudent-data.deb": package})
    assert derived == {"sprot-op.fasta.xz": b">O9\nMK\n>P3\nU\n"}
