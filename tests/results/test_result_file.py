"""The HDF5 file: round trips, other readers, damage and interrupted writes."""

import os
from dataclasses import replace

import h5py
import numpy as np
import pytest
from results.result_cases import BUILDING, PORTAL, cantilever, solved

import femcore
from femcore import Model, ResultFileError, Results
from femcore.results import codec


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "portal.vtkhdf"
    solved(PORTAL).save(path)
    return path


def edit_index(path, change):
    with h5py.File(path, "r+") as file:
        index = codec.read_json(file, "femcore/index")
        change(index["mapping"])
        del file["femcore/index"]
        codec.write_json(file, "femcore/index", index)


@pytest.mark.parametrize("model", [PORTAL, BUILDING], ids=lambda path: path.stem)
def test_reloading_gives_equal_results(model, tmp_path):
    results = solved(model)
    results.save(tmp_path / "out.vtkhdf")
    again = Results.load(tmp_path / "out.vtkhdf")
    assert again == results
    assert again.summary() == results.summary()
    assert again.title == results.title
    assert again.versions["numpy"] == np.__version__
    assert not again["modes"].shapes.flags.writeable


def test_equality_notices_one_bit():
    results = solved(PORTAL)
    modes = replace(results["modes"], periods=np.nextafter(results["modes"].periods, 9))
    assert Results(results.model, dict(results)) == results
    assert Results(results.model, {**results, "modes": modes}) != results


def test_any_name_is_stored(tmp_path):
    import pyvista

    names = ["a/b", "a.b", "a_b", "a%2Fb", ".", "..", "%.", "città 地震", "", "array"]
    results = solved(PORTAL)
    static = results["gravity"]
    scaled = {name: replace(static, displacements=k * static.displacements) for k, name in enumerate(names)}
    odd = Results(results.model, scaled)
    odd.save(tmp_path / "città.vtkhdf")
    assert Results.load(tmp_path / "città.vtkhdf") == odd
    arrays = pyvista.read(tmp_path / "città.vtkhdf").point_data.keys()
    assert sum("displacement" in name for name in arrays) == len(names)


def test_pyvista_reads_the_structure_and_its_results(tmp_path):
    import pyvista

    results = solved(BUILDING)
    results.save(tmp_path / "building.vtkhdf")
    grid = pyvista.read(tmp_path / "building.vtkhdf")
    assert (grid.n_points, grid.bounds) == (18, (0, 9, 0, 6, 0, 6.5))
    assert np.bincount(grid.cell_data["kind"]).tolist() == [12 + 14, 0, 4]
    assert grid.compute_cell_sizes()["Area"].sum() == pytest.approx(2 * 9 * 6)
    assert np.array_equal(grid.point_data["gravity displacement"], results["gravity"].displacements[:, :3])
    assert np.array_equal(grid.point_data["modes mode 2"], results["modes"].shapes[1, :, :3])
    last = results["gravity"].member(results.resolved.members.names[25])
    assert grid.cell_data["gravity max abs my"][25] == np.abs(last.my).max()


def test_a_model_with_no_members_is_a_valid_grid(tmp_path):
    import pyvista

    model = Model()
    model.add_node("A", 0, 0, 0)
    model.add_support("A", ["uy", "uz", "rx", "ry", "rz"])
    model.add_spring("A", ux=100)
    model.add_load("pull", node="A", fx=1)
    model.add_analysis("static", "static", load="pull")
    femcore.run(model).save(tmp_path / "spring.vtkhdf")
    grid = pyvista.read(tmp_path / "spring.vtkhdf")
    assert grid.n_cells == 1
    assert grid.point_data["static displacement"][0, 0] == pytest.approx(0.01)


def test_hinge_arrays_are_compressed_and_dense_ones_are_not(tmp_path):
    solved(BUILDING).save(tmp_path / "building.vtkhdf")
    with h5py.File(tmp_path / "building.vtkhdf") as file:
        run = next(iter(file["femcore/analyses/code/runs"].values()))
        assert run["hinge_states"].id.get_storage_size() < run["hinge_states"].nbytes / 4
        assert run["displacements"].compression is None


def test_a_field_that_an_older_file_lacks_takes_its_default(saved):
    def remove(analyses):
        del analyses["push"]["fields"]["seconds"]
        del analyses["push"]["fields"]["events"]["columns"]["detail"]

    edit_index(saved, remove)
    push = Results.load(saved)["push"]
    assert push.seconds == 0
    assert {event.detail for event in push.events} == {""}


def test_a_newer_file_is_refused(saved):
    edit_index(saved, lambda analyses: analyses["push"]["fields"].update(novelty=1))
    with pytest.raises(ResultFileError, match=r"newer femcore.*novelty.*Upgrade"):
        Results.load(saved)
    with h5py.File(saved, "r+") as file:
        file["femcore"].attrs["format"] = 99
    with pytest.raises(ResultFileError, match=r"format 99.*Upgrade"):
        Results.load(saved)


def test_foreign_and_missing_files_are_refused(tmp_path):
    h5py.File(tmp_path / "other.h5", "w").close()
    causes = {tmp_path / "other.h5": "did not write", PORTAL: "not HDF5", tmp_path / "none": "Cannot read"}
    for path, cause in causes.items():
        with pytest.raises(ResultFileError, match=cause):
            Results.load(path)


def test_a_truncated_file_is_refused(saved):
    saved.write_bytes(saved.read_bytes()[:-2000])
    with pytest.raises(ResultFileError, match="damaged"):
        Results.load(saved)


def test_a_flipped_bit_is_refused_or_harmless(saved):
    content, refused = saved.read_bytes(), 0
    for position in np.random.default_rng(1).integers(len(content), size=60):
        damaged = bytearray(content)
        damaged[position] ^= 0x10
        saved.write_bytes(damaged)
        try:
            assert Results.load(saved) == solved(PORTAL)
        except ResultFileError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "full"), ResultFileError)]
)
def test_a_failed_write_leaves_the_earlier_file(saved, monkeypatch, fault, raised):
    """Guards the pitfall "Results overwritten, huge or unreadable"."""

    def fail(descriptor):
        raise fault

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        Results(cantilever(), {}).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_an_unwritable_place_is_refused(tmp_path):
    for path, cause in {tmp_path: "it is a folder", tmp_path / "none" / "a.vtkhdf": "no folder"}.items():
        with pytest.raises(ResultFileError, match=cause):
            solved(PORTAL).save(path)


def test_the_samples_of_format_1_still_open():
    results = Results.load(PORTAL.with_suffix(".vtkhdf"))
    assert results.model == Model.load(PORTAL)
    assert list(results.summary()) == ["gravity", "all", "modes", "quake", "push"]
    assert results["gravity"].reaction("A")[2] == pytest.approx(10 * 6 / 2)
    assert results["quake"].peak.base_shear[0] == pytest.approx(20 * 0.5 * 9.80665)
    assert results["push"].peak.base_shear == pytest.approx(4 * 100 / 3, rel=1e-4)
