"""python jobqueue.py proteins.fasta: one matrix on Dask workers that SLURM starts as needed."""

import subprocess
import sys

from dask_jobqueue import SLURMCluster

if __name__ == "__main__":
    with SLURMCluster(cores=2, processes=2, memory="8GB", walltime="04:00:00") as cluster:
        cluster.adapt(minimum_jobs=0, maximum_jobs=16)
        job = ["skcli", "kernel", "--algo", "subsequence", "-p", "5", sys.argv[1], "-o", "K.h5"]
        where = ["--scheduler", cluster.scheduler_address, "--wait-for-workers", "86400"]
        status = subprocess.run([*job, *where]).returncode
    sys.exit(status)
