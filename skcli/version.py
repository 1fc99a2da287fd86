VERSION = "0.2.0"
#: The last version that changed an exact or sampled value for the same parsed records. Interrupted
#: runs, shards and finished jobs carry over between versions that share it.
VALUES_VERSION = "0.1.0"
