"""Run a 200,000-case study while its processes are killed, and compare with an undisturbed run.

    python benchmarks/reliability/soak.py [--kills 50] [--seed 0] [--study FILE]

The study is run from its start to its end once for every 100 kills. The seed fixes who is killed
and the delays; the machine's own timing adds the rest. Everything listens on 127.0.0.1. Exits with
0 only if nothing was lost, doubled or changed.
"""

import argparse
import json
import math
import multiprocessing
import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from pathlib import Path

import pyarrow.parquet as pq
from compare_runs import compare

from nocturna.clusters import WORKER_ENVIRONMENT

STUDY = {
    "name": "soak",
    "climates": ["builtin:europe"],
    "modes": ["energy"],
    "grid": {
        "building.mass": ["light", "medium", "heavy"],
        "building.orientation_deg": {"from": 0, "to": 315, "step": 45},
        "building.window_ratio": [0.2, 0.3, 0.4, 0.5],
        "night_ventilation.ach": {"from": 0, "to": 24, "step": 1},
        "active_slab": [None, {"water_c": 16}, {"water_c": 18}, {"water_c": 20}],
    },
}
WORKERS = ("worker1", "worker2")
VICTIMS = {"a worker": 4, "all workers": 1, "scheduler": 1, "driver": 2, "driver in a commit": 2}
LONGEST_WAIT_S = 300
# Workers dawdle over each batch, or the study would end before the kills do.
PAUSE_S = 1
BATCHES_FOR_EACH_KILL = 4
# Each kill adds result files, and a driver reads them all when it starts again.
MOST_KILLS_IN_A_RUN = 100
FAULTS = Path(__file__).resolve().parents[2] / "tests/system/running/worker_faults.py"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """A scheduler, two workers and a driver, each started again whenever it has ended."""

    def __init__(self, folder: Path, study: Path) -> None:
        self.folder, self.results = folder, folder / "disturbed" / "results"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = str(probe.getsockname()[1])
        address = f"tcp://127.0.0.1:{port}"
        worker = [
            "distributed.cli.dask_worker",
            address,
            "--nthreads",
            "1",
            "--no-nanny",
            *LOOPBACK,
        ]
        self.commands = {
            "scheduler": ["distributed.cli.dask_scheduler", "--port", port, *LOOPBACK],
            **dict.fromkeys(WORKERS, (*worker, "--preload", str(FAULTS))),
            "driver": [*run_command(study, "disturbed"), "--scheduler", address],
        }
        self.processes: dict[str, BaseProcess] = {}
        self.is_done = False
        paths = [str(Path(__file__).resolve().parent), os.environ.get("PYTHONPATH")]
        os.environ.update(WORKER_ENVIRONMENT, PYTHONPATH=os.pathsep.join(filter(None, paths)))
        os.environ["FAULT_RULES"] = str(folder / "rules.json")
        self._forks = multiprocessing.get_context("forkserver")
        self._forks.set_forkserver_preload(["soak_process"])

    def tend(self) -> None:
        for name, command in self.commands.items():
            process = self.processes.get(name)
            if name == "driver" and process and process.exitcode == 0:
                self.is_done = True
            elif process is None or process.exitcode is not None:
                log = self.folder / f"{name}.log"
                self.processes[name] = self._forks.Process(target=_start, args=(command, log))
                self.processes[name].start()

    def wait_for(self, condition: Callable[[], object], interval_s: float = 0.1) -> None:
        deadline = time.monotonic() + LONGEST_WAIT_S
        while not (self.is_done or condition()):
            if time.monotonic() > deadline:
                sys.exit(f"No progress for {LONGEST_WAIT_S} s; see the logs in {self.folder}")
            self.tend()
            time.sleep(interval_s)

    def kill(self, *names: str) -> None:
        for name in names:
            self.processes[name].kill()
            self.processes[name].join()

    def pause_batches(self, seconds: float) -> None:
        (self.folder / "rules.new").write_text(json.dumps({"sleep_s": seconds}))
        (self.folder / "rules.new").replace(self.folder / "rules.json")

    def busy_workers(self) -> list[str]:
        pids = {name: process.pid for name, process in self.processes.items()}
        return [name for name in WORKERS if (self.folder / f"busy-{pids.get(name)}").exists()]

    def drafts(self) -> set[Path]:
        return set(self.results.glob(".part.*"))

    def stored(self) -> int:
        """Also a reader's check: whole files, and no case twice."""
        if not list(self.results.glob("*.parquet")):
            return 0
        ids = pq.read_table(self.results, columns=["case_id"])["case_id"]
        if len(ids.unique()) != len(ids):
            sys.exit("A reader met a case twice")
        return len(ids)


def _start(command: list[str], log: Path) -> None:
    from soak_process import run_module

    run_module(command, log)


def run_command(study: Path, out: str) -> list[str]:
    return ["nocturna", "run", str(study), "--out", out, "--no-report"]


def strike(cluster: Cluster, victim: str, chance: random.Random) -> None:
    delay_s, pick = chance.uniform(0, PAUSE_S), chance.random()
    if victim == "driver in a commit":
        old = cluster.drafts()
        cluster.wait_for(lambda: cluster.drafts() - old, interval_s=0.002)
        time.sleep(delay_s / 100)
    else:
        cluster.wait_for(cluster.busy_workers)
        time.sleep(delay_s)
    if victim == "a worker":
        busy = cluster.busy_workers() or WORKERS
        cluster.kill(busy[int(pick * len(busy))])
    else:
        cluster.kill(*(WORKERS if victim == "all workers" else victim.split()[:1]))
    cluster.tend()


def disturb(
    folder: Path, study: Path, cases: int, victims: list[str], chance: random.Random
) -> str | None:
    """Run the study once, with these kills spread over it. Returns what went wrong."""
    shutil.rmtree(folder / "disturbed", ignore_errors=True)
    cluster, stored = Cluster(folder, study), 0
    cluster.pause_batches(PAUSE_S)
    try:
        cluster.tend()
        for kills, victim in enumerate(victims):
            # The kills wait for a study that is behind, and slow one that is ahead.
            due = 0.8 * cases * kills / len(victims)
            if stored < (least := due - 0.1 * cases):
                cluster.pause_batches(0)
                cluster.wait_for(lambda least=least: cluster.stored() >= least, interval_s=1)
            cluster.pause_batches(PAUSE_S + 100 * max(stored - due, 0) / cases)
            strike(cluster, victim, chance)
            if cluster.is_done:
                return f"The study ended after only {kills} kills"
            stored = cluster.stored()
            print(f"{kills + 1:3}  {victim:<20}{stored:>9,} stored", flush=True)
        cluster.pause_batches(0)
        cluster.wait_for(lambda: False)
    finally:
        cluster.kill(*cluster.processes)
    if (stored := cluster.stored()) != cases:
        return f"{stored:,} cases are stored, not {cases:,}"
    return compare(folder / "undisturbed", folder / "disturbed")


def main() -> str | None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--folder", type=Path, help="of an earlier soak, to reuse its reference")
    parser.add_argument("--study", type=Path, help="another zone study, such as one on a grid")
    options = parser.parse_args()
    folder = (options.folder or Path(tempfile.mkdtemp(prefix="nocturna-soak-"))).resolve()
    chance = random.Random(options.seed)
    folder.mkdir(parents=True, exist_ok=True)
    study = (options.study or folder / "study.yaml").resolve()
    if not options.study:
        study.write_text(json.dumps(STUDY))
    print(f"Logs and results are in {folder}", flush=True)
    undisturbed = [sys.executable, "-m", *run_command(study, "undisturbed")]
    subprocess.run(undisturbed, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    cases = len(pq.read_table(folder / "undisturbed" / "results", columns=["case_id"]))

    victims = chance.choices(list(VICTIMS), list(VICTIMS.values()), k=options.kills)
    runs = math.ceil(options.kills / MOST_KILLS_IN_A_RUN)
    os.environ["SOAK_BATCHES"] = str(BATCHES_FOR_EACH_KILL * options.kills // runs)
    for run in range(runs):
        print(f"== Run {run + 1} of {runs}", flush=True)
        if problem := disturb(folder, study, cases, victims[run::runs], chance):
            return problem
    print("Killed:", ", ".join(f"{name} {count}" for name, count in Counter(victims).most_common()))
    return None


if __name__ == "__main__":
    sys.exit(main())
