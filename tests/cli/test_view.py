import os
import subprocess
import sys

import numpy as np
from PIL import Image

from tests.frames import ZALKA


def test_a_mode_is_drawn_with_no_display(tmp_path):
    command = [sys.executable, "-m", "crossframe", "view", ZALKA, "--mode", "1", "--out", "m.png"]
    environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    pixels = np.asarray(Image.open(tmp_path / "m.png").convert("RGB")).astype(int)
    coloured_rows = (np.ptp(pixels, axis=2) > 40).any(axis=1)
    assert coloured_rows.mean() > 0.6
