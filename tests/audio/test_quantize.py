import io
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.audio.clips import find_clips
from skcli.audio.codebook import FORMAT, Codebook
from skcli.audio.learning import FrameSample
from skcli.audio.mfcc import mfcc
from skcli.files.container import write_container

soundfile = pytest.importorskip("soundfile")
pytest.importorskip("sklearn")
STORED = Path(__file__).parents[1] / "formats" / "codebook-1.h5"


def melody(rate, notes=(300, 1100, 2500), seconds=0.2):
    """Notes over a hum with a partial in every band, the same sound at any rate."""
    time = np.arange(round(rate * seconds * len(notes))) / rate
    hum = sum(np.sin(2 * np.pi * f * time + f * f) for f in range(130, 3900, 130)) / 300
    return hum + 0.4 * np.sin(2 * np.pi * np.repeat(notes, round(rate * seconds)) * time)


def coefficients(blocks, rate, top=3600.0):
    return np.vstack([np.empty((0, 13)), *mfcc(blocks, rate, top)])


def lines(text):
    rows = (line.split("\t") for line in text.splitlines() if not line.startswith("#"))
    return {name: [int(symbol) for symbol in symbols.split()] for name, symbols in rows}


@pytest.fixture
def clips(tmp_path):
    (tmp_path / "clips").mkdir()
    soundfile.write(tmp_path / "clips/up.wav", melody(8000), 8000)
    soundfile.write(tmp_path / "clips/down.wav", melody(8000, (2500, 1100, 300)), 8000)
    return tmp_path / "clips"


def test_mfcc_equals_its_definition():
    from scipy.fft import dct

    samples = np.random.default_rng(0).normal(0, 0.1, 400)
    frame = samples[160:360] - samples[160:360].mean()
    taper = 0.5 - 0.5 * np.cos(2 * np.pi * (np.arange(200) + 0.5) / 200)
    power = 2 * np.abs(np.fft.fft(frame * taper)) ** 2 / (200 * taper @ taper)
    edges = 700 * (10 ** (np.linspace(0, 2595 * np.log10(1 + 3600 / 700), 28) / 2595) - 1)
    energies = [
        sum(
            power[i] * max(0, min((40 * i - low) / (mid - low), (high - 40 * i) / (high - mid)))
            for i in range(100)
        )
        for low, mid, high in zip(edges, edges[1:], edges[2:], strict=False)
    ]
    want = dct(np.log(np.array(energies) + 1e-10), norm="ortho")[:13]
    np.testing.assert_allclose(coefficients([samples], 8000)[2], want, atol=1e-9)


@given(st.sampled_from([8000, 11025, 22050]), st.lists(st.integers(0, 700), max_size=8))
def test_frames_do_not_depend_on_the_blocks(rate, sizes):
    samples = np.random.default_rng(0).normal(size=sum(sizes))
    ours = coefficients(np.split(samples, np.cumsum(sizes, dtype=int)), rate)
    np.testing.assert_allclose(ours, coefficients([samples], rate), atol=1e-9)
    whole = sum(i * rate // 100 + round(rate / 40) <= len(samples) for i in range(100))
    assert len(ours) == (max(1, whole) if len(samples) else 0)


def test_the_sample_holds_the_lowest_keys():
    keys, sample = np.random.default_rng(0).random(1000), FrameSample(30)
    for part in np.split(keys, [5, 200, 210, 700]):
        sample.add(np.repeat(part[:, None], 13, axis=1), part)
    np.testing.assert_array_equal(sample.frames()[:, 4], np.sort(keys)[:30])


def test_one_sound_gives_the_same_symbols_in_any_format_rate_and_layout(cli, clips):
    sound = {rate: melody(rate) for rate in (16000, 22050, 44100, 48000)}
    soundfile.write(clips / "a.FLAC", sound[22050], 22050)
    soundfile.write(clips / "b.ogg", sound[48000], 48000)
    soundfile.write(clips / "c.mp3", sound[44100], 44100)
    soundfile.write(clips / "d stéréo.wav", np.outer(sound[16000], [1.5, 0.5]), 16000, "FLOAT")
    tokens = lines(cli("quantize", "clips", "--codebook-size", 3).stdout)
    assert list(tokens) == ["a.FLAC", "b.ogg", "c.mp3", "d stéréo.wav", "down.wav", "up.wav"]
    middles = {name: symbols[10::20] for name, symbols in tokens.items()}
    up = middles.pop("up.wav")
    assert sorted(up) == [0, 1, 2]
    assert middles.pop("down.wav") == up[::-1]
    assert all(symbols == up for symbols in middles.values())


def test_silence_short_and_empty_clips_reach_the_matrix(cli, tmp_path):
    for name, samples in [("empty", []), ("one", [0.5]), ("silent", np.zeros(8000))]:
        soundfile.write(tmp_path / f"{name}.wav", np.array(samples), 8000)
    result = cli("quantize", "empty.wav", "one.wav", "silent.wav")
    assert [len(symbols) for symbols in lines(result.stdout).values()] == [0, 1, 98]
    assert "only 2 distinct frames" in result.stderr
    assert "no symbols, in 1 clip: empty.wav" in result.stderr
    cli("kernel", "--algo", "gapped", "-g", 1, "-k", 1, "-", "-o", "K.h5", stdin=result.stdout)
    stored = skcli.load("K.h5")
    assert list(stored.row_ids) == ["empty.wav", "one.wav", "silent.wav"]
    np.testing.assert_array_equal(stored.K, np.diag([0, 1, 1]))
    assert "no samples to learn" in cli("quantize", "empty.wav", status=1).stderr


def test_the_codebook_is_seeded_saved_and_applied(cli, clips):
    learn = ["quantize", "clips/", "--codebook-size", 16]
    first = cli(*learn, "--threads", 1)
    assert "new codebook clips.codebook.h5 (16 symbols)" in first.stderr
    cli(*learn, "--threads", 3, "-o", "tokens.txt")
    assert Path("tokens.txt").read_text() == first.stdout
    assert cli(*learn, "--seed", 1, "--save-codebook", "other.h5").stdout != first.stdout
    for codebook in ("clips.codebook.h5", "tokens.codebook.h5"):
        piped = cli("quantize", "-", "--codebook", codebook, stdin=(clips / "up.wav").read_bytes())
        assert lines(piped.stdout) == {"stdin": lines(first.stdout)["up.wav"]}


def test_a_lower_rate_than_the_codebook_knows_warns(cli, clips):
    soundfile.write("wide.wav", melody(44100), 44100)
    cli("quantize", "wide.wav", "--codebook-size", 3)
    assert "up to 8,000 Hz" in cli("quantize", clips, "--codebook", "wide.codebook.h5").stderr


def test_ids_and_what_a_folder_holds(cli, clips):
    (clips / "inner").mkdir()
    shutil.copy(clips / "up.wav", clips / "inner")
    (clips / "inner/loop").symlink_to(clips)
    for name in ("._up.wav", "labels.tsv", "song.m4a"):
        (clips / name).write_text("not audio")
    apply = ["quantize", "--codebook", STORED]
    result = cli(*apply, "clips")
    assert list(lines(result.stdout)) == ["down.wav", "inner/up.wav", "up.wav"]
    assert "cannot decode: song.m4a" in result.stderr
    clashing = ["clips/up.wav", "clips/inner/up.wav"]
    assert list(lines(cli(*apply, *clashing).stdout)) == clashing


def encoded(samples, format="WAV", subtype=None, rate=8000):
    stream = io.BytesIO()
    soundfile.write(stream, samples, rate, subtype, format=format)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"id,label\n" * 9, "is not WAV, FLAC, OGG or MP3 audio"),
        (encoded(melody(8000))[:5000], "is truncated"),
        (encoded(melody(8000, seconds=1), "FLAC")[:-3000], "is truncated"),
        (encoded(np.full(900, np.nan), subtype="FLOAT"), "has samples that are NaN"),
        (encoded(np.zeros(900), rate=10), "its sample rate of 10 Hz is outside"),
    ],
    ids=["empty", "text", "cut-wav", "cut-flac", "nan", "rate"],
)
def test_bad_audio_is_named_and_leaves_no_output(cli, clips, content, message):
    (clips / "bad.wav").write_bytes(content)
    assert f"bad.wav: {message}" in cli("quantize", "clips", "-o", "out.txt", status=1).stderr
    assert [path.name for path in Path().iterdir()] == ["clips"]


@pytest.mark.parametrize("format", ["MP3", "OGG"])
def test_compressed_audio_decodes_without_seams(tmp_path, format):
    path, content = tmp_path / "clip", encoded(melody(44100, seconds=1), format, rate=44100)
    path.write_bytes(content)
    (clip,) = find_clips([str(path)], tmp_path)
    np.testing.assert_allclose(np.hstack(list(clip.blocks())), soundfile.read(path)[0], atol=1e-6)


@pytest.mark.parametrize(
    "format",
    ["WAV", "WAVEX", "AIFF", "AU", "RF64", "W64", "NIST", "CAF", "FLAC", "OGG", "MP3", "SVX", "VOC",
     "AVR", "MAT4", "MAT5", "MPC2K", "WVE"],
)  # fmt: skip
def test_cut_audio_is_refused_in_every_container(tmp_path, format):
    path, content = tmp_path / "clip", encoded(melody(8000, seconds=1), format)

    def samples(part):
        path.write_bytes(part)
        return sum(map(len, find_clips([str(path)], tmp_path)[0].blocks()))

    assert samples(content) == 24000
    starts = [content.rfind(mark) for mark in (b"OggS", b"\xff\xf8", b"\xff\xe3")]
    for size in (len(content) * 2 // 3, len(content) - 20, *(at for at in starts if at > 0)):
        with pytest.raises(skcli.InputError, match=r"truncated|damaged"):
            samples(content[:size])


def test_chained_ogg_streams_are_refused(tmp_path):
    (tmp_path / "two.ogg").write_bytes(encoded(melody(8000), "OGG") + encoded(melody(8000), "OGG"))
    with pytest.raises(skcli.InputError, match="chains several Ogg streams"):
        find_clips([str(tmp_path / "two.ogg")], tmp_path)


def test_tokens_name_their_codebook(cli, clips):
    for seed in "01":
        cli("quantize", "clips", "--codebook-size", "8", "--seed", seed, "-o", f"{seed}.txt")
    cli("quantize", "clips/up.wav", "--codebook", "0.codebook.h5", "-o", "again.txt")

    def codebook(name):
        return dict(skcli.read(name).origins[0].details).get("codebook")

    assert codebook("0.txt") == Codebook.load("0.codebook.h5").fingerprint != codebook("1.txt")
    first, again, other = (Path(f"{name}.txt").read_text() for name in ("0", "again", "1"))
    Path("same.txt").write_text(first + again)
    assert codebook("same.txt") == codebook("0.txt")
    assert skcli.read("same.txt").ids == ["down.wav", "up.wav", "up.wav"]
    Path("old.txt").write_text(first.partition("\n")[2])
    assert codebook("old.txt") is None
    assert skcli.read("old.txt").data == skcli.read("0.txt").data
    Path("long.txt").write_text(first.partition("\n")[0] + "\nlong.wav\t" + "1 22 " * 20000)
    assert skcli.read("long.txt").ids == ["long.wav"]
    Path("mixed.txt").write_text(first + other)
    with pytest.raises(skcli.InputError, match="line 4: the tokens below come from codebook"):
        skcli.read("mixed.txt")


@given(st.sampled_from(["WAV", "FLAC"]), st.integers(0, 90), st.integers(0, 255))
def test_a_damaged_header_gives_frames_or_a_clear_error(tmp_path, format, position, byte):
    content = bytearray(encoded(melody(8000, seconds=0.02), format))
    content[position] = byte
    (tmp_path / "clip").write_bytes(content)
    try:
        (clip,) = find_clips([str(tmp_path / "clip")], tmp_path)
        assert np.isfinite(coefficients(clip.blocks(), clip.rate)).all()
    except skcli.InputError as error:
        assert error.source.endswith("clip")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.wav"], 1, "missing.wav: cannot read it"),
        (["clips", "-o", "clips/up.wav"], 2, "is an input"),
        (["clips", "-o", "notes.txt"], 1, "skcli did not write it"),
        (["clips", "--save-codebook", "notes.txt"], 1, "skcli did not write it"),
        (["clips", "-o", "x", "--save-codebook", "x"], 2, "the same file"),
        (["clips", "--codebook-size", 1], 2, "from 2 to 16,384"),
        (["clips", "--codebook", STORED, "--codebook-size", 8], 2, "has no use"),
        (["clips", "--codebook", "notes.txt"], 1, "is not a skcli-codebook file"),
    ],
)
def test_refusals(cli, clips, arguments, status, message):
    Path("notes.txt").write_text("my notes\n")
    assert message in cli("quantize", *arguments, status=status).stderr


def test_the_stored_codebook_still_gives_its_symbols():
    codebook = Codebook.load(STORED)
    assert (len(codebook), codebook.top_frequency, codebook.seed) == (3, 3600.0, 0)
    frames = coefficients([melody(8000)], 8000)[10::20]
    symbols = codebook.symbols(frames)
    assert sorted(symbols) == [0, 1, 2]
    np.testing.assert_allclose(codebook.centers[symbols], frames, atol=2)


def test_damaged_codebooks(tmp_path):
    path, content = tmp_path / "codebook.h5", STORED.read_bytes()
    for damaged in (content[:-50], content[:900] + b"?" + content[901:]):
        path.write_bytes(damaged)
        with pytest.raises(skcli.InputError, match=r"damaged|truncated"):
            Codebook.load(path)
    attributes = {"top_frequency": 3600.0, "seed": 0, "frames": 9}
    for centers in (np.zeros((4, 12)), np.zeros((0, 13)), np.full((4, 13), np.nan)):
        write_container(path, FORMAT, 1, attributes, {"centers": centers})
        with pytest.raises(skcli.InputError, match="does not hold a valid codebook"):
            Codebook.load(path)


def test_memory_does_not_grow_with_one_long_file(cli, monkeypatch):
    monkeypatch.setattr("skcli.audio.learning._FEWEST_FRAMES", 500)

    def peak(minutes):
        soundfile.write("long.wav", np.tile(melody(8000, (200, 500), 0.5), 60 * minutes), 8000)
        tracemalloc.start()
        try:
            cli("quantize", "long.wav", "--codebook-size", 2, "-o", "tokens.txt")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(5) < 1.15 * peak(1)
