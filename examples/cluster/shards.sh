#!/bin/bash
#SBATCH --array=1-16
#SBATCH --cpus-per-task=4
#SBATCH --mem=8G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=shard-%a.log
# sbatch shards.sh proteins.fasta
# skcli takes its threads and memory from SLURM. A requeued task carries on where it stopped.
# The number of shards is written out, so that `sbatch --array=7` makes shard 7 of the same 16.
mkdir -p shards
shard=shards/$SLURM_ARRAY_TASK_ID.h5
[ -e "$shard" ] || exec skcli kernel --algo mismatch -k 10 -m 5 "$1" \
    --dtype float32 --shard "$SLURM_ARRAY_TASK_ID/16" -o "$shard"
