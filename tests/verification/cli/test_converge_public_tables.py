import pytest


@pytest.fixture
def converge(woodfem, public_data):
    def run(name, options=""):
        table = public_data / "tables" / name
        return woodfem("converge", table, *options.split(), "--json")

    return run


@pytest.mark.parametrize(
    ("name", "orders", "percentages"),
    [  # as NASA's Turbulence Modeling Resource prints them
        ("tmr_flatplate_sa_cf.dat", [1.98, 1.34], [0.017, 0.028]),
        ("tmr_flatplate_sa_drag.dat", [1.75, 0.80], [0.027, 0.269]),
    ],
)
@pytest.mark.parametrize("options", ["", "--cells N --dimension 2"])
def test_published_orders_and_indices(converge, name, options, orders, percentages):
    rows = converge(name, options).rows
    assert [row["case"] for row in rows] == ["CFL3D", "FUN3D"]
    assert [round(row["order"], 2) for row in rows] == orders
    assert [round(100 * row["gci"], 3) for row in rows] == percentages


@pytest.mark.parametrize(
    ("name", "count", "value"),
    [("tmr_bump_sa_cf.dat", 6, 0.614936603e-2), ("ornl_example_data.csv", 2, 100)],
)
def test_tables_that_need_no_option(converge, name, count, value):
    rows = converge(name).rows
    assert (len(rows), rows[0]["value"]) == (count, value)


@pytest.mark.parametrize(
    ("name", "hint", "options", "meshes", "value"),
    [
        ("marin_steady.dat", "--cells n_i", "--cells n_i --dimension 1", 6, 0.1030),
        (
            "hbm_failed_runs.csv",
            "--size level --ratio",
            "--size level --ratio 2",
            3,
            114.72860330985546,
        ),
        (
            "nfdi_plate_hole_fenics.csv",
            "'element-order', 'element-degree'",
            "--group element-order --group element-degree "
            "--column max_von_mises_stress_nodes",
            6,
            299783353.33785635,
        ),
    ],
)
def test_the_message_names_the_option(converge, name, hint, options, meshes, value):
    refused = converge(name)
    assert refused.status == 2
    assert hint in refused.err
    row = converge(name, options).rows[0]
    assert (len(row["levels"]), row["value"]) == (meshes, value)
