import numpy as np


def parts_of(seed, batch=(3,)):
    """In every other sample, the last two rows and the bounds conflict."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(4, 4))
    far = 20 * (np.arange(np.prod(batch)).reshape(*batch, 1) % 2) * np.array([0, 1, 1])
    return [
        root.T @ root + np.eye(4),
        2 * random.normal(size=(*batch, 4)),
        random.normal(size=(*batch, 3, 4)),
        far - 0.4,
        far + 0.5,
        -np.ones(4),
        np.array(0.8),
    ]
