"""Segments many scans on a Dask cluster; a bad scan does not stop the rest. Usage: cohort.py OUTPUT_FOLDER SCAN..."""

import os
import sys
from pathlib import Path

import fmlbr
from dask.distributed import Client, LocalCluster, as_completed


def main(folder: Path, scans: list[Path]) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    failures, workers = 0, min(len(scans), os.cpu_count() or 1)
    # For a cluster of several machines, give Client its scheduler's address instead.
    with (
        LocalCluster(host="127.0.0.1", n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        # Dask already fills the cores, so each job takes one thread.
        jobs = {client.submit(fmlbr.segment, scan, threads=1, pure=False): scan for scan in scans}
        for job in as_completed(jobs):
            scan = jobs.pop(job)
            try:
                tree = job.result()
                tree.save(folder / f"{scan.name}.vtp", folder / f"{scan.name}.mask.nii.gz")
            except Exception as error:
                failures += 1
                print(f"{scan.name}: failed: {error}")
            else:
                length = sum(branch.length for branch in tree.branches)
                print(f"{scan.name}: {len(tree.branches)} branches, length {length:.1f}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name).absolute() for name in sys.argv[2:]]))
