from skcli.engine.driver import compute_array
from skcli.engine.plan import Plan


def whole_matrix(gram):
    return compute_array(Plan(gram))
