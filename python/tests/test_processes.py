import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rastrum

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
SCENE = b"size = [40, 30]\nshapes = [{ type = 'mesh', source = 'builtin:cup' }]"
PREPARED = rastrum.prepare(rastrum.Mesh.open("builtin:cup"), size=32)
TABLE = {"x": np.arange(100_000) % 97, "y": np.arange(100_000) % 89}


def work(azimuth, prepared=PREPARED):
    frame = prepared.render(rastrum.Camera(azimuth=azimuth), ["image", "depth"])
    scene, grid = rastrum.render(SCENE, azimuth=azimuth), rastrum.aggregate(TABLE, size=9)
    return frame.image, frame.depth.tolist(), scene, grid.counts.tolist()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_give_the_parents_bytes(method):
    expected = [work(azimuth) for azimuth in (0, 40, 80)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        inherited = pool.map_async(work, [0, 40, 80])
        pickled = pool.apply_async(work, [40, PREPARED])
        assert inherited.get(120) == expected and pickled.get(120) == expected[1]


def test_threads_share_a_prepared_scene():
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(work, range(0, 360, 30))) == list(map(work, range(0, 360, 30)))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_the_gil_is_free_and_ctrl_c_is_heard(tmp_path):
    """The call waits on a pipe, so it ends only if Python runs meanwhile and it is interrupted."""
    os.mkfifo(tmp_path / "pipe")
    done = threading.Event()

    def interrupt():
        with open(tmp_path / "pipe", "wb"):
            os.kill(os.getpid(), signal.SIGINT)
            done.wait(60)

    before = work(0)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        rastrum.render(tmp_path / "pipe")
    assert work(0) == before and thread.is_alive()
    done.set()
    signal.signal(signal.SIGINT, usual)


@pytest.mark.skipif(
    "software" != os.environ.get("RASTRUM_TEST_DRIVERS"), reason="it needs a driver"
)
def test_a_gpu_gives_the_same_bytes_and_is_refused_after_a_fork():
    script = """
import os, rastrum
draw = lambda backend: rastrum.render("builtin:cup", size=32, backend=backend)
expected = draw("gpu")
assert expected == draw("cpu")
if os.fork() == 0:
    try:
        draw("gpu")
    except rastrum.Error as error:
        print(error.kind, draw("auto") == expected)
else:
    os.wait()
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=120, check=True
    )
    assert ran.stdout.strip() == b"device True"


def test_importing_it_needs_only_numpy():
    script = """
import sys, numpy
before = set(sys.modules)
import rastrum
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"rastrum"]
