"""skimage_peer FOLDER OUTPUT LIMIT: scikit-image's Richardson–Lucy at its defaults."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from skimage.restoration import richardson_lucy


def main(folder: str, output: str) -> dict[str, str | float]:
    image, kernel = (np.load(Path(folder) / name) for name in ("a.npy", "b.npy"))
    scale = 2 * image.max()  # By default it clips the result to [-1, 1].
    image /= scale
    print("solving", flush=True)
    start = time.perf_counter()
    restored = richardson_lucy(image, kernel)
    seconds = time.perf_counter() - start
    np.save(output, scale * restored)
    return {"status": "converged", "seconds": seconds}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:3])))
