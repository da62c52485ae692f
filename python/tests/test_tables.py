import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rastrum

pytestmark = pytest.mark.filterwarnings("ignore:.*skipped .* with a missing value")
ROWS = 3000
random = np.random.default_rng(19)
FRAME = pd.DataFrame(
    {
        "lon": random.normal(size=ROWS),
        "lat": random.normal(size=ROWS).astype("f4"),
        "fare": pd.array(random.integers(-9, 99, ROWS), "Int16"),
        "kind": pd.Categorical(random.choice(["cab", "bus"], ROWS), ["cab", "bus"]),
        "sparse": pd.Categorical(random.choice(["z", "a", None], ROWS), ["z", "unused", "a"]),
        "name": random.choice([f"n{it}" for it in range(30)], ROWS),
        "id": random.integers(40, size=ROWS),
        "signed": random.integers(-2, 3, size=ROWS),
        "paid": random.random(ROWS) < 0.3,
        "at": pd.date_range("2026-01-01", periods=ROWS, freq="7h", tz="Asia/Tokyo"),
        "took": pd.to_timedelta(random.integers(900, size=ROWS), "s"),
    }
)
FRAME.loc[::17, ["fare", "lon"]] = None
ARROW = pa.Table.from_pandas(FRAME)
TABLES = {
    "pandas": FRAME,
    "pandas on arrow": ARROW.to_pandas(types_mapper=pd.ArrowDtype),
    "two frames": [FRAME[:1000], FRAME[1000:]],
    "pyarrow": pa.Table.from_batches(ARROW.to_batches(700)),
    "polars": pl.from_arrow(ARROW),
    "lazy": pl.from_arrow(ARROW).lazy(),
    "dict": {name: column.to_numpy() for name, column in FRAME.items()},
    "dict of arrow": dict(zip(ARROW.column_names, ARROW.columns)),
}


@pytest.mark.parametrize(
    "keywords",
    [
        {"x": "lon", "y": "lat"},
        {"x": "at", "y": "took", "value": "fare", "reduce": "max"},
        {"x": "lon", "y": "lat", "value": "fare", "aspect": "equal"},
        {"x": "lon", "y": "lat", "by": "kind"},
        {"x": "lon", "y": "lat", "by": "sparse"},
        {"x": "lon", "y": "lat", "by": "name"},
        {"x": "lon", "y": "lat", "by": "paid"},
        {"x": "at", "y": "lat", "series": "id"},
        {"x": "at", "y": "lat", "series": "signed", "by": "id"},
    ],
)
def test_every_kind_of_table_gives_what_its_file_does(command, keywords):
    FRAME.to_parquet("a.parquet")
    flags = " ".join(f"--{key} {value}" for key, value in keywords.items())
    array = "--save-values" if "value" in keywords else "--counts"
    command(f"render a.parquet {flags} --size 40x30 {array} a.npy -o a.png")
    command(f"render a.parquet {flags} --size 320x240 --axes -o figure.png")
    for name, table in [("path", "a.parquet"), *TABLES.items()]:
        grid = rastrum.aggregate(table, size=(40, 30), **keywords)
        np.testing.assert_array_equal(np.asarray(grid), np.load("a.npy"), name, strict=True)
        assert grid.shade() == rastrum.Image.open("a.png"), name
    figure = rastrum.render(FRAME, size=(320, 240), axes=True, **keywords)
    assert figure == rastrum.Image.open("figure.png")


@pytest.mark.parametrize("dtype", ["f8", ">f8", "f4", "f2", "i1", "u2", ">i4", "u8", "g", "O"])
def test_counts_are_numpys(dtype):
    x, y = random.integers(100, size=(ROWS, 2)).astype(dtype).T
    ranges = {"x_range": (10, 90), "y_range": (0, 75)}
    grid = rastrum.aggregate({"x": x, "y": y}, size=(13, 7), **ranges)
    expected = np.histogram2d(y.astype(float), x.astype(float), (7, 13), [(0, 75), (10, 90)])[0]
    assert np.array_equal(grid, expected[::-1])
    assert (grid.size, grid.x_range, grid.y_range) == ((13, 7), *ranges.values())


def test_an_index_of_dates_several_columns_and_a_plain_array():
    days = pd.DataFrame({"a": [0, 1, 2], "b": [2, 1, 0]}, pd.date_range("2026-01-01", periods=3))
    ends = datetime.datetime(2026, 1, 1), np.datetime64("2026-01-03")
    grid = rastrum.aggregate(days, "index", ["a", "b"], size=3, x_range=ends)
    assert grid.counts.tolist() == [[1, 0, 1], [0, 2, 0], [1, 0, 1]]
    rising = np.eye(3)[::-1]
    assert np.array_equal(rastrum.aggregate(days["a"], size=3), rising)
    assert np.array_equal(rastrum.aggregate(days.to_numpy(), x=1, y=0, size=3), np.eye(3))


def test_odd_columns_and_no_rows():
    table = pd.DataFrame({"x": [0, 1], "y": [0, 1], "lists": [[1], [2]]})
    assert rastrum.aggregate(table, size=2).counts.tolist() == [[0, 1], [1, 0]]
    assert not rastrum.aggregate(table[:0], size=2, x_range=(0, 1), y_range=(0, 1)).counts.any()
    grid = rastrum.aggregate({"x": [0, 1, 2], "y": [0, 1, 2], "k": ["b", np.nan, "a"]}, by="k")
    assert grid.categories == ["a", "b"]
    assert grid.shade(colormap=["white", "navy"]) == grid.shade(colormap="white,navy")


def test_missing_rows_are_counted_in_a_warning():
    table = {"x": np.ma.masked_equal([1, 2, 3, 4], 2), "y": [1.0, 2, None, 4]}
    with pytest.warns(rastrum.RenderWarning, match="skipped 2 rows"):
        assert np.sum(rastrum.aggregate(table, size=4).counts) == 2


def test_a_grid_shows_itself_and_becomes_a_figure():
    grid = rastrum.aggregate(FRAME, "lon", "lat", size=(200, 150), by="kind")
    assert grid.categories == ["bus", "cab"] and grid._repr_png_() == grid.shade().encode()
    assert grid.to_pil().size == (200, 150) < grid.shade(title="Trips").size


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: rastrum.aggregate(FRAME, "lonn", "lat"), "did you mean `lon`?"),
        (lambda: rastrum.aggregate(ARROW, "lon", "lat", value="name"), "row 1: `n"),
        (lambda: rastrum.aggregate({"x": [1, 2], "y": [1]}), "`x` has 2 rows, but `y` has 1"),
        (lambda: rastrum.aggregate({"x": np.eye(2), "y": [1, 2]}), "not the shape (2, 2)"),
        (lambda: rastrum.aggregate(FRAME, FRAME["lon"], "lat"), "`x` names a column"),
        (lambda: rastrum.aggregate(FRAME[:0], "lon", "lat"), "no row has values"),
        (lambda: rastrum.aggregate(FRAME, "lon", "lat", axes=True), "no use for `axes`"),
        (lambda: rastrum.aggregate(FRAME, "lon", "lat").shade(size=3), "no use for `size`"),
        (lambda: rastrum.aggregate(pa.chunked_array([[1]])), "this is one column"),
        (lambda: rastrum.aggregate(FRAME, 1, 2), "no column is labelled 1"),
        (lambda: rastrum.aggregate(ARROW, 1, 2), "no column is labelled 1"),
        (lambda: rastrum.aggregate("builtin:cube"), "there is no data"),
    ],
)
def test_bad_tables_are_named(call, words):
    with pytest.raises(rastrum.Error) as raised:
        call()
    assert words in str(raised.value)
