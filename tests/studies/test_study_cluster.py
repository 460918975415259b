"""Studies on dask: on a local cluster, and on a scheduler and workers that these tests start on loopback."""

import contextlib
import json
import socket
import subprocess
import sys
import time

import pytest
from study_cases import post

import femcore
from femcore.studies import cluster

distributed = pytest.importorskip("distributed")


def tables(samples):
    modulus = {
        "at": "materials.c.30.E",
        "distribution": "normal",
        "mean": "30 GPa",
        "cov": 0.6,
    }  # some under 0
    moment = {"at": "hinges.h.my.0.1", "distribution": "uniform", "low": 50, "high": 100}
    return {"model": femcore.Model.from_dict(post()), "samples": samples, "vary": {"E": modulus, "M": moment}}


def serial(samples, folder):
    return femcore.study(tables(samples), folder / "serial", workers=0, charts=False)


@contextlib.contextmanager
def dask_processes(folder, workers):
    """The address, the scheduler's process and those of the workers."""
    started, file = [], folder / "scheduler.json"

    def start(*arguments):
        common = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", "dask", *map(str, arguments), *common]
        started.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", 0, "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline and started[0].poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        for _ in range(workers):
            start("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", folder)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield address, *started
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_that_is_killed_loses_nothing(tmp_path):
    expected, killed_at = serial(80, tmp_path), []
    with dask_processes(tmp_path, 2) as (address, _, victim, survivor):

        def progress(label, share):
            if share >= 0.25 and not killed_at:
                victim.kill()
                victim.wait()
                killed_at.append(share)

        found = femcore.study(tables(80), tmp_path / "on", scheduler=address, charts=False, progress=progress)
        assert survivor.poll() is None
    assert killed_at == [0.25]
    assert found.table() == expected.table()
    assert {row.status for row in found.rows} == {"done", "failed"}
    assert (tmp_path / "on" / "table.csv").read_bytes() == (tmp_path / "serial" / "table.csv").read_bytes()
    assert len((tmp_path / "on" / "runs.jsonl").read_text().splitlines()) == 80


def test_a_lost_scheduler_is_named_and_a_local_cluster_finishes_the_study(tmp_path, monkeypatch):
    expected = serial(40, tmp_path)
    monkeypatch.setattr(cluster, "_PATIENCE", 2)
    with dask_processes(tmp_path, 1) as (address, scheduler, _):

        def progress(label, share):
            if share >= 0.25:
                scheduler.kill()

        with pytest.raises(femcore.StudyError, match="resume"):
            femcore.study(tables(40), tmp_path / "on", scheduler=address, progress=progress)
    found = femcore.study(tables(40), tmp_path / "on", workers=2)
    assert 10 <= found.reused < 40
    assert found.table() == expected.table()
    assert (tmp_path / "on" / "sensitivity.png").exists()


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 1)
    with socket.socket() as ours:  # bound by this test, and never listening
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(femcore.StudyError, match="no scheduler at"):
            femcore.study(tables(2), tmp_path, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
