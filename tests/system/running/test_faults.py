"""Real processes die. Afterwards the table must be that of an undisturbed run."""

import os
import pickle
import shlex
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import small_study
from nocturna import InputError, open_run
from nocturna_workers.engine.compiler import cache
from system.running import rig


def _run_until_held(start, faults, study_file, out, *options):
    """A driver that has stored some rows, and waits on a worker for the last city's."""
    faults.set(hold=[small_study.CITIES[-1]])
    driver = start(rig.nocturna_run(study_file, out, *options))
    rig.wait_for(lambda: faults.held_workers() and rig.stored_count(out), driver)
    return driver


def test_killing_one_worker_and_then_all_loses_nothing(start, faults, study_file, out, undisturbed):
    driver = _run_until_held(start, faults, study_file, out, "--workers", 2)
    [victim] = faults.held_workers()
    victim.kill()
    rig.wait_for(lambda: set(faults.held_workers()) - {victim}, driver)
    for worker in driver.children():
        with suppress(psutil.NoSuchProcess):  # the first victim is listed until it is reaped
            worker.kill()
    faults.set()
    assert driver.wait() == 0, driver.output
    assert "Traceback" not in driver.output
    rig.assert_same(out, undisturbed)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_keeps_the_work_and_leaves_no_process(
    start, faults, study_file, out, undisturbed, run_study, number
):
    driver = _run_until_held(start, faults, study_file, out, "--workers", 1)
    workers, stored = driver.children(), rig.stored_count(out)
    os.killpg(driver.popen.pid, number)  # as a terminal does

    if number == signal.SIGKILL:
        driver.wait()
        rig.wait_for(lambda: not any(map(rig.is_alive, workers)))
    else:
        assert driver.wait() == 1
        assert f"To resume, run the same command: nocturna run {study_file}" in driver.output
        assert "Traceback" not in driver.output
        assert not any(map(rig.is_alive, workers))
    faults.set()
    progress, _ = run_study(out)
    assert workers and progress.reused >= stored and progress.computed > 0
    rig.assert_same(out, undisturbed)


def test_a_stop_commits_rows_that_were_not_yet_due(out, run_study, faults, monkeypatch):
    monkeypatch.setattr("nocturna.store.writer.FIRST_INTERVAL_S", 3600)
    faults.set(hold=[small_study.CITIES[-1]])
    stop, seen = threading.Event(), []

    def on_progress(progress):
        seen.append(progress.computed)
        if progress.computed:
            stop.set()

    with pytest.raises(RuntimeError, match="stopped"):
        run_study(out, stop=stop, on_progress=on_progress)
    assert 0 < seen[-1] <= rig.stored_count(out) < small_study.CASES


def test_drivers_killed_around_commits_never_confuse_a_reader(
    start, faults, client, tmp_path, out, run_study
):
    keys = small_study.changed(climates=["builtin:europe"])
    study = small_study.write_study(tmp_path / "europe.yaml", keys)
    run_study(tmp_path / "undisturbed", keys)
    arguments = rig.nocturna_run(study, out, "--scheduler", client.scheduler.address)[3:]
    cities = sorted(set(rig.rows(tmp_path / "undisturbed").climate))
    faults.set(sleep_s=0.4, files=cities[::2])
    ending, counts = threading.Event(), []

    def read():
        while not ending.wait(0.1):
            if list(out.glob("results/*.parquet")):
                ids = rig.rows(out).case_id
                assert ids.is_unique
                counts.append(len(ids))

    with ThreadPoolExecutor(1) as pool:
        reader = pool.submit(read)
        try:
            for seed, moment in enumerate(["half-written", "written", "renamed", "anywhere"]):
                driver = start(rig.python(rig.HERE / "dying_driver.py", moment, seed, *arguments))
                assert driver.wait() == -signal.SIGKILL, driver.output
            faults.set()
            progress, messages = run_study(out, keys)
        finally:
            ending.set()
        reader.result()

    assert counts == sorted(counts) and progress.reused and progress.computed
    assert "set aside" not in messages and not list(out.glob("results/.*"))
    rig.assert_same(out, rig.rows(tmp_path / "undisturbed"))


def test_a_second_driver_is_turned_away(
    start, faults, client, study_file, out, undisturbed, run_study
):
    first = _run_until_held(start, faults, study_file, out, "--scheduler", client.scheduler.address)
    assert open_run(out)._stored.status().state == "running"
    with pytest.raises(InputError, match=f"in use by process {first.popen.pid} "):
        run_study(out)
    faults.set()
    assert first.wait() == 0, first.output
    rig.assert_same(out, undisturbed)


def test_tasks_that_run_twice_are_stored_once(out, run_study, faults, undisturbed):
    faults.set(twice=True)
    run_study(out)
    assert len(list(faults.file.parent.glob("ran-*"))) == len(small_study.CITIES)
    rig.assert_same(out, undisturbed)


def test_a_full_disk_is_named_and_loses_nothing(
    start, client, finished, study_file, tmp_path, undisturbed, run_study
):
    private = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    mount = "mount -t tmpfs -o size=16m tmpfs"
    can_mount = [*private, *mount.split(), tmp_path]
    if not shutil.which("unshare") or subprocess.run(can_mount, capture_output=True).returncode:
        pytest.skip("needs a mount namespace, to make a small disk")
    (finished / "results" / "part-000001.parquet").unlink()
    stored = rig.stored_count(finished)
    run = rig.nocturna_run(study_file, "disk/out", "--scheduler", client.scheduler.address)
    script = f"""
        mkdir disk && {mount} disk && cp -a out disk/
        cat /dev/zero > disk/filler 2> /dev/null; truncate -s -24K disk/filler
        {shlex.join(map(str, run))}
        code=$?; cp -a disk/out after; exit $code
    """
    driver = start([*private, "sh", "-c", script])

    assert driver.wait() == 1, driver.output
    assert "No space left on device" in driver.output and "To resume" in driver.output
    assert "Traceback" not in driver.output
    assert not list(tmp_path.glob("after/results/.*"))
    assert run_study(tmp_path / "after")[0].reused == stored
    rig.assert_same(tmp_path / "after", undisturbed)


def test_emptied_kernels_are_compiled_again(start, study_file, out, undisturbed, tmp_path):
    folder, emptied = tmp_path / "cache" / "nocturna", []
    folder.mkdir(parents=True)
    for path in cache._folder().glob(f"*{cache.SUFFIX}"):
        code, copy = cache.CodeFile(path).read() or b"", cache.CodeFile(folder / path.name)
        if code.startswith(pickle.PROTO):  # numba's, which is slow to compile and has its own tests
            copy.write(code)
        else:
            copy.path.touch()
            emptied.append(copy)
    command = rig.nocturna_run(study_file, out, "--workers", 1)
    driver = start(command, NUMBA_CACHE_DIR=str(folder.parent))
    assert driver.wait() == 0, driver.output
    rig.assert_same(out, undisturbed)
    assert any(file.read() for file in emptied)
