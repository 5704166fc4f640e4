import datetime

import pytest

import xlsolver
from tests.support.books import cli, edit_cells, make_book, solve_json, stored_rows
from tests.support.two_products import ROWS, names_on, two_products


@pytest.fixture
def book(tmp_path):
    return two_products(tmp_path / "plan.xlsx")


def faults_of(path):
    run = cli("solve", path)
    assert run.status == 2
    assert not list(path.parent.glob("*.solved.*"))
    return run.err


def test_labels_come_from_neighbouring_text(book):
    model = xlsolver.read(book)
    assert (model.variables, model.constraints) == (["Ale", "Beer"], ["Corn", "Hops", "Malt"])


def test_only_three_names_are_needed_in_any_case_and_direction(tmp_path):
    rows = [[-13, 5, 15, None, 480, 160, 1190], [-23, 4, 4], [None, 35, 20]]
    names = {"LP_C": "Data!$A$1:$A$2", "lp_a": "Data!$B$1:$C$3", "Lp_B": "Data!$E$1:$G$1"}
    found = solve_json(make_book(tmp_path / "bare.xlsx", {"Data": rows}, names))
    assert found["objective"] == pytest.approx(-800)
    assert [entry["name"] for entry in found["variables"] + found["constraints"]] == [
        "x1",
        "x2",
        "row1",
        "row2",
        "row3",
    ]


def test_cells_as_people_type_them(book):
    edit_cells(
        book, "Model", B2="£13", C2="2300%", D5="1,190.00", D3=" 480 ", E3="≤", E4="=<", B6="Maximise ", B11="no limit"
    )
    edit_cells(book, "Model", B10="(5)", C10="−inf", C11=1e30)
    program = xlsolver.read(book).program
    assert program.lower.tolist() == [-5, float("-inf")]
    assert program.upper.tolist() == [float("inf")] * 2
    assert solve_json(book)["objective"] == pytest.approx(800)


def test_one_cell_stands_for_all_and_a_name_may_be_a_constant(tmp_path):
    path = two_products(
        tmp_path / "a.xlsx", lp_relations="Model!$E$3", lp_upper="10", lp_sense='"max"', lp_constant="5"
    )
    assert solve_json(path)["objective"] == pytest.approx(365)


def test_a_blank_row_between_constraints_is_no_fault(book):
    edit_cells(book, "Model", A5=None, B5=None, C5=None, D5=None, E5=None)
    assert solve_json(book)["objective"] == pytest.approx(800)


def test_all_faults_come_at_once_with_cell_value_and_cure(book):
    edit_cells(book, "Model", B2="#DIV/0!", B3="lots", C4=True, D3="1,200", D4=None, E5="<>", B6="best")
    edit_cells(book, "Model", B10=5, B11=2, C5=datetime.date(2027, 5, 1))
    message = faults_of(book)
    for expected in [
        "Model!B2 (lp_c) holds the error #DIV/0!. Mend",
        'Model!B3 (lp_A) holds the text "lots". Type a number',
        "Model!C4 (lp_A) holds TRUE",
        "Model!C5 (lp_A) holds the date 2027-05-01",
        'Model!D3 (lp_b) holds the text "1,200". That could mean 1200 or 1.2',
        "Model!D4 (lp_b) is blank",
        'Model!E5 (lp_relations) holds the text "<>". Type <=',
        'Model!B6 (lp_sense) holds the text "best". Type min or max',
        "5 from Model!B10 (lp_lower) is above the upper bound 2 from Model!B11",
    ]:
        assert expected in message


def test_an_input_that_cannot_be_calculated_is_refused(book):
    assert "Model!D3 (lp_b) holds" in faults_of(edit_cells(book, "Model", D3="=NO_SUCH_FUNCTION(1)"))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ({"lp_b": None}, "no range named lp_b"),
        ({"lp_A": "Model!#REF!"}, "refers to cells that were deleted"),
        ({"lp_upper": "#REF!"}, "refers to cells that were deleted"),
        ({"lp_b": "Gone!$A$1:$A$3"}, "Gone!$A$1:$A$3"),
        ({"lp_b": "Model!$D$3,Model!$D$4:$D$5"}, "one rectangle"),
        ({"lp_b": "Model!$D$3:$D$4"}, "lp_b (Model!D3:D4) is 2 by 1 cells, but lp_A (Model!B3:C5) has 3 rows"),
        ({"lp_x": "Model!$B$7"}, "lp_x (Model!B7) is 1 by 1"),
        ({"lp_x": "Model!$B$2:$C$2"}, "Model!B2:C2 is in both lp_c and lp_x"),
        ({"lp_upper": None, "lp_uper": "Model!$B$11:$C$11"}, "looks like lp_upper"),
        ({"lp_A": "Model!$A$1:$ZZ$1000000"}, "past the limit"),
    ],
)
def test_bad_names(tmp_path, names, expected):
    assert expected in faults_of(two_products(tmp_path / "plan.xlsx", **names))


def test_the_answer_never_overwrites_a_formula(book):
    assert "Model!B8 (lp_objective) holds the formula =B7*B2" in faults_of(edit_cells(book, "Model", B8="=B7*B2"))


def test_inputs_may_lie_on_another_sheet(tmp_path):
    path = two_products(tmp_path / "a.xlsx", {"It's stock": [[500], [160], [1190]]}, lp_b="'It''s stock'!$A:$A")
    found = solve_json(path)
    assert (found["sheet"], found["objective"]) == ("Model", pytest.approx(820))
    assert found["constraints"][0]["cell"] == "'It''s stock'!A1"


def test_a_sheets_own_model_takes_nothing_from_the_workbooks_model(tmp_path):
    own = {key: cells for key, cells in names_on("Own", own=True).items() if key[1] != "lp_upper"}
    path = make_book(tmp_path / "a.xlsx", {"Model": ROWS, "Own": ROWS}, names_on("Model") | own)
    edit_cells(path, "Model", B11=1, C11=1)
    records = cli("solve", path, "--json").records
    assert [(entry["sheet"], round(entry["objective"])) for entry in records] == [("Model", 36), ("Own", 800)]
    assert stored_rows(tmp_path / "a.solved.xlsx", "Own")[6][1:3] == pytest.approx([12, 28])
    with pytest.raises(xlsolver.ModelError, match="Model or Own"):
        xlsolver.read(path)
    assert xlsolver.read(path, "own").solve().objective == pytest.approx(800)


def test_sheets_may_share_the_workbooks_matrix(tmp_path):
    shared = {name: cells for name, cells in names_on("Data").items() if name in ("lp_c", "lp_A", "lp_sense")}
    own = {("Low", "lp_b"): "Low!$A$1:$C$1", ("High", "lp_b"): "High!$A$1:$C$1"}
    sheets = {"Data": ROWS, "Low": [[480, 120, 1190]], "High": [[500, 160, 1190]]}
    records = cli("solve", make_book(tmp_path / "a.xlsx", sheets, shared | own), "--json").records
    assert [entry["objective"] for entry in records] == pytest.approx([690, 820])


def test_whole_numbers(tmp_path):
    path = two_products(tmp_path / "a.xlsx", {"Kinds": [["bin", True]]}, lp_integer="Kinds!$A$1:$B$1")
    assert [entry["value"] for entry in solve_json(path)["variables"]] == [0, 32]


def test_a_name_may_be_a_formula(tmp_path):
    names = {"lp_b": "OFFSET(Model!$D$3,0,0,COUNT(Model!$D:$D))", "lp_c": "Prices", "Prices": "{13,23}"}
    assert solve_json(two_products(tmp_path / "a.xlsx", **names))["objective"] == pytest.approx(800)


def test_an_input_may_not_depend_on_the_answer(book):
    assert "Model!D3 is an input, but its formula depends" in faults_of(
        edit_cells(book, "Model", D3="=480-G1", G1="=B7")
    )
