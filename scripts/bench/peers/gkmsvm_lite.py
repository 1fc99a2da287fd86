"""gkmsvm-lite on one thread. It compiles its loops on first use, so each job times itself."""

import os
import time
from typing import Any

os.environ["NUMBA_NUM_THREADS"] = "1"

import numpy as np
from gkmsvm import gkmexplain, load_lsgkm_model, one_hot_encode, train_gkmsvm


def compute(job: str, texts: list[str], model_file: str) -> Any:
    """The seconds, then the result. To train, the first half of the texts is positive."""
    onehot = np.stack([one_hot_encode(text.upper()) for text in texts])
    model = None if job == "train" else load_lsgkm_model(model_file)

    def run(records: Any) -> Any:
        if model is None:
            half = len(records) // 2
            return train_gkmsvm(records[:half], records[half:], kernel_type=2)
        return model(records) if job == "predict" else gkmexplain(model, records, mode=1)

    run(onehot[[0, 1, -2, -1]] if model is None else onehot[:1])
    start = time.perf_counter()
    result = run(onehot)
    seconds = time.perf_counter() - start
    return np.concatenate([[seconds], np.ravel(result(onehot[:8]) if model is None else result)])
