"""A kernel's files, kept inside a stored file so that it needs no other."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skcli.files.attachment import Attachment
from skcli.files.hdf5 import group_of
from skcli.kernels.base import Kernel
from skcli.kernels.registry import kernel_class, make_kernel


def attachment_arrays(kernel: Kernel) -> dict[str, Any]:
    return {
        f"attachments/{name}": np.frombuffer(file.content, np.uint8)
        for name, file in kernel.attachments().items()
    }


def restore_kernel(algo: str, params: Mapping[str, Any], arrays: Mapping[str, Any]) -> Kernel:
    restored, files = {**params}, group_of(arrays, "attachments")
    for one in kernel_class(algo).parameters():
        # Always from these arrays: a name in a stored file must never make us open another.
        if one.type is Attachment and restored.get(one.name) not in (None, *one.choices):
            restored[one.name] = Attachment(str(restored[one.name]), files[one.name].tobytes())
    return make_kernel(algo, restored)
