"""Times one L-BFGS-B solve in SciPy. Run it with and without libsetulb.so in LD_PRELOAD."""
import time

import numpy as np
from scipy.optimize import fmin_l_bfgs_b

SIZE = 100_000
rng = np.random.default_rng(0)
stiffness, load = 1000 ** rng.random(SIZE - 1), rng.standard_normal(SIZE)


def chain(x):
    force = stiffness * np.diff(x)
    gradient = x + load
    gradient[1:] += force
    gradient[:-1] -= force
    return (x @ x + force @ np.diff(x)) / 2 + load @ x, gradient


begun = time.perf_counter()
_, f, info = fmin_l_bfgs_b(chain, np.zeros(SIZE), bounds=[(-0.4, 0.4)] * SIZE)
print(f"f = {f:.4f} after {info['nit']} iterations and {time.perf_counter() - begun:.2f} s")
