"""Every kernel either has features whose products are its matrix, or says why not."""

import numpy as np
import pytest

import skcli
from skcli import features
from skcli.kernels.registry import KERNELS
from tests.samples import sample_params, sample_records

# These must never pass by refusing.
EXPLICIT = {"spectrum", "mismatch", "wildcard", "gkm", "gapped", "spatial", "weighted-degree"}


def variants():
    """Each kernel's example, then that with each flag set and each choice made."""
    for algo, kernel in KERNELS.items():
        yield pytest.param(algo, {}, id=algo)
        for one in kernel.parameters():
            for value in [True] if one.type is bool else one.choices:
                if value != one.default and one.name != "regions":  # It needs a table.
                    yield pytest.param(algo, {one.name: value}, id=f"{algo}-{one.name}-{value}")


@pytest.mark.parametrize(("algo", "extra"), list(variants()))
def test_products_of_features_are_the_kernel(algo, extra):
    if "reaction" in algo:
        pytest.importorskip("rdkit")
    records = sample_records(KERNELS[algo])
    options = {"algo": algo, "threads": 1, **sample_params(KERNELS[algo]), **extra}
    try:
        joint = features(records, **options)
    except skcli.UsageError as refusal:
        assert algo not in EXPLICIT, refusal
        # The bare default says that there are none, but not why.
        assert str(refusal) != f"{algo} has no explicit features. Use skcli kernel."
        return
    assert joint.feature_names == sorted(set(joint.feature_names))
    assert joint.X.shape == (len(records), len(joint.feature_names))

    def assert_product(left, right, *inputs, **more):
        want = skcli.gram(*inputs, **options, **more)
        assert want.any() or extra
        np.testing.assert_allclose((left.X @ right.X.T).toarray(), want, rtol=1e-12)

    assert_product(joint, joint, records)
    plain = features(records, normalize=False, **options)
    assert_product(plain, plain, records, normalize=False)
    train, test = features(records[:4], **options), features(records[4:], records[:4], **options)
    assert test.feature_names == train.feature_names
    assert_product(test, train, records[4:], records[:4])
