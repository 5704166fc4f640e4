import csv
import gzip
import random

import numpy as np
import pytest

from tests.support.data import public_data
from tests.support.programs import random_program
from xlsolver import Model, ModelError, files
from xlsolver.files import text
from xlsolver.files.names import safe_names

LP = "\\ Two products\nMaximize\n profit: 13 Ale + 23 Beer + 5\nSubject To\n Corn: 5 Ale + 15 Beer <= 480\n"
LP += " Hops: 4 Ale + 4 Beer <= 160\n 35 Ale + 20 Beer <= 1190\nEnd\n"
MPS = """NAME two
OBJSENSE
 MAX
ROWS
 N profit
 L Corn
 L Hops
 N note
COLUMNS
 Ale profit 13 Corn 5
 Ale Hops 4
 Beer profit 23 Corn 15
 Beer Hops 4 note 1
RHS
 rhs Corn 480 Hops 160
 rhs profit -5
BOUNDS
 UP bound Ale 90
ENDATA
"""
SAMPLES = {"lp": LP, "mps": MPS}


@pytest.fixture
def read(tmp_path):
    def read(content, suffix):
        path = tmp_path / f"plan.{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return files.read_model(path)

    return read


def assert_same(program, other):
    np.testing.assert_array_equal(program.matrix.to_dense(), other.matrix.to_dense())
    for name in set(program._fields) - {"matrix"}:
        np.testing.assert_array_equal(getattr(program, name), getattr(other, name), name)


SAVED_AS = {
    "plain": str.encode,
    "marked": lambda content: content.encode("utf-8-sig"),
    "windows": lambda content: content.replace("\n", "\r\n").encode("utf-16") + "\x1a".encode("utf-16-le"),
    "unmarked": lambda content: content.encode("utf-16-be"),
    "old mac": lambda content: content.replace("\n", "\r").rstrip().encode(),
    "zipped": lambda content: gzip.compress(content.encode("utf-32")),
    "pasted": lambda content: content.replace(" ", "\u00a0").replace("<=", "≤").replace("-", "−").encode(),
    "code page": lambda content: content.replace("Corn", "Maïs").encode("cp1252"),
}


@pytest.mark.parametrize("suffix", SAMPLES)
@pytest.mark.parametrize("way", SAVED_AS)
def test_how_a_file_was_saved_makes_no_difference(read, suffix, way):
    model = read(SAVED_AS[way](SAMPLES[suffix]), suffix.upper() + ".gz" * (way == "zipped"))
    assert model.variables == ["Ale", "Beer"]
    assert model.constraints == ["Maïs" if way == "code page" else "Corn", "Hops", "row3"][: len(model.constraints)]
    assert model.solve().objective == pytest.approx(805)


@pytest.mark.parametrize("suffix", SAMPLES)
@pytest.mark.parametrize(
    "content", [b"", b"\n", b"Dear Sir,\n", b"PK\3\4\0\0x", b"\x1f\x8b\x08", b"min\nend\n", b"NAME\nROWS\nENDATA\n"]
)
def test_a_file_that_is_no_model_is_refused(read, suffix, content):
    with pytest.raises(ModelError, match=f"plan.{suffix}"):
        read(content, suffix)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("lp", "End\n", "", "expected `end`"),
        ("lp", "4 Beer", "4 Beer + 3", r'line 6, "Hops: .*constant.*Move the constant'),
        ("lp", "1190", "1,190", "line 7"),
        ("lp", "+ 5\n", "+ [ Ale^2 ] / 2\n", "quadratic"),
        ("lp", "4 Beer", "[ Beer^2 ]", "quadratic"),
        ("lp", "End", "Bounds\n Ale <= 9\nSemi\n Ale\nEnd", "Ale is semi-continuous"),
        ("lp", "End", "Bounds\n Ale <= -9\nEnd", "Ale has the lower bound 0, above"),
        ("lp", "13 Ale", "1e25 Ale", "infinite cost"),
        ("mps", "ENDATA\n", "", "cannot be read"),
        ("mps", "Ale Hops 4", "Ale Hop 4", '"Ale Hop 4": no such row'),
        ("mps", "Corn 15", "Cron 15", '"Cron" in COLUMNS section is not defined'),
        ("mps", "Ale Hops 4", "Ale Hops", "line 11"),
        ("mps", "Ale Hops 4", "Ale Hops 4,5", "4,5"),
        ("mps", "Ale Hops 4", "Ale Corn 4", "duplicate"),
        ("mps", "Hops 160", "Hops", "line 15"),
        ("mps", "note 1", "note 1\n Ale note 1", "same name"),
        ("mps", " MAX", " MOST", "MOST"),
        ("mps", "ROWS", "OBJNAME\n note\nROWS", "names note as its objective"),
        ("mps", "ENDATA", "QUADOBJ\n Ale Ale 1\nENDATA", "quadratic"),
        ("mps", "ENDATA", "SOS\n S1 s s1 1\n Ale 1\nENDATA", "SOS"),
    ],
)
def test_nothing_is_left_out_in_silence(read, suffix, old, new, message):
    with pytest.raises(ModelError, match=message):
        read(SAMPLES[suffix].replace(old, new), suffix)


@pytest.mark.parametrize("head", ["OBJSENSE MAXIMIZE", "OBJSENSE\n* which way\n  Maximise", "*SENSE:Maximize"])
def test_every_way_to_state_the_sense(read, head):
    assert read(MPS.replace("OBJSENSE\n MAX", head), "mps").program.maximise


def test_names_with_spaces_in_the_fixed_format(read):
    entry = "    {:10}{:10}{:>12}".format
    lines = ["NAME", "ROWS", " N  cost", " G  cash in", "COLUMNS", entry("my loan", "cost", 2)]
    lines += [entry("my loan", "cash in", 1), "RHS", entry("rhs", "cash in", 4), "ENDATA"]
    model = read("\n".join(lines), "mps")
    assert (model.variables, model.constraints, model.solve().objective) == (["my loan"], ["cash in"], 8)


def test_a_ranged_row_becomes_two(read):
    model = read(MPS.replace("BOUNDS", "RANGES\n range Corn 80\nBOUNDS"), "mps")
    assert model.constraints == ["Corn (lower)", "Corn (upper)", "Hops"]
    assert_same(
        model.program,
        Model(
            [13, 23],
            [[5, 15], [5, 15], [4, 4]],
            [400, 480, 160],
            [">=", "<=", "<="],
            "max",
            0,
            [90, np.inf],
            constant=5,
        ).program,
    )


def test_doubtful_content_is_pointed_out(read, caplog):
    read(LP.replace("4 Ale", "1e-15 Ale").replace("End", "Bounds\n Ael <= 5\nEnd"), "lp")
    assert "read as 0" in caplog.text and "Ael is in neither" in caplog.text


@pytest.mark.parametrize("zipped", [False, True])
def test_the_size_limit(read, monkeypatch, zipped):
    monkeypatch.setattr(text, "MOST_BYTES", 10_000)
    content = (LP + "\n" * 10_000).encode()
    with pytest.raises(ModelError, match="the limit of"):
        read(gzip.compress(content) if zipped else content, "lp.gz")


@pytest.mark.parametrize("suffix", ["lp", "mps", "lp.gz", "mps.gz"])
@pytest.mark.parametrize("seed", range(12))
def test_a_round_trip_changes_nothing(tmp_path, suffix, seed):
    program, rng = random_program(seed, 6, 9 + 30 * (seed % 2), 0.2), np.random.default_rng(seed)
    columns = len(program.cost)
    program = program._replace(
        cost=program.cost / 7 * (seed > 0),
        rhs=program.rhs * 1e11 / 3,
        lower=program.lower - seed % 2 / 2,
        integer=np.r_[True, rng.random(columns - 1) < 0.4] if seed % 3 else None,
    )
    model, path = Model.from_program(program), tmp_path / f"café.{suffix}"
    files.write_model(model, path)
    again = files.read_model(path)
    assert_same(program, again.program)
    assert (again.variables, again.constraints) == (model.variables[:], model.constraints[:])
    assert path.read_bytes().startswith(b"\x1f\x8b") == suffix.endswith(".gz")


AWKWARD = (
    "end|st|free|inf|nan|e1|E|2027|.5|RHS|RHS_V|BOUND|NAME|obj|Obj|MARKER|'MARKER'|*|$5|max|bin|a b|a_b|a\nb|现金|x1|"
)


def awkward_labels(draw):
    letters = [*map(chr, range(128)), *"é€中\u00a0\u2028\u2212😀"]
    made_up = ["".join(draw.choices(letters, k=draw.randrange(5))) for _ in range(20)]
    return draw.choices([*AWKWARD.split("|"), "é" * 300, *made_up], k=6)


@pytest.mark.parametrize("suffix", SAMPLES)
@pytest.mark.parametrize("seed", range(100))
def test_any_labels_can_be_written(tmp_path_factory, suffix, seed):
    draw = random.Random(seed)
    variables, constraints = awkward_labels(draw), awkward_labels(draw)
    program = random_program(1, 6, 6)._replace(integer=np.arange(6) % 2 == 0)
    path = tmp_path_factory.getbasetemp() / f"labels.{suffix}"
    files.write_model(Model.from_program(program, variables, constraints), path)
    again = files.read_model(path)
    assert_same(program, again.program)
    assert again.variables == safe_names(variables, suffix, "x")
    assert again.constraints == safe_names(constraints, suffix, "row")


def test_names_stay_near_their_labels():
    labels = ["Cash in", "Cash_in", "Café", "2027 Q1", "现金", "end", "inflow", "inflow"]
    expected = ["Cash_in_2", "Cash_in", "Cafe", "_2027_Q1", "x5", "_end", "inflow", "inflow_2"]
    assert safe_names(labels, "lp", "x") == expected
    assert safe_names(labels, "mps", "x")[2:6] == ["Café", "2027_Q1", "现金", "end"]


@pytest.mark.parametrize("suffix", SAMPLES)
def test_a_row_without_a_limit_is_no_constraint(tmp_path, suffix):
    files.write_model(Model([1], [[1], [2]], [1e30, 8], sense="max"), tmp_path / f"plan.{suffix}")
    assert files.read_model(tmp_path / f"plan.{suffix}").solve().objective == 4


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "plan.lp"
    path.write_text("old")
    with pytest.raises(ModelError, match="cannot hold"):
        files.write_model(Model([1e25], [[1]], [1]), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["e226", "boeing2", "seba", "standgub"])
def test_netlib_files_give_their_known_objective(name):
    with (public_data("netlib") / "index.csv").open() as index:
        expected = next(row for row in csv.DictReader(index) if row["file"] == f"{name}.mps.gz")
    solution = files.read_model(public_data("netlib") / expected["file"]).solve()
    assert solution.objective == pytest.approx(float(expected["objective"]), rel=1e-8)


def test_zero_costs_stay_zero_wherever_a_line_ends(tmp_path):
    names = ["x" * (place % 23 + 1) + str(place) for place in range(500)]
    files.write_model(Model(np.zeros(500), np.ones((1, 500)), [1], variables=names), tmp_path / "a.lp")
    assert not files.read_model(tmp_path / "a.lp").program.cost.any()
