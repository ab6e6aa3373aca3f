"""Every command, to and from moto's S3 server, on a machine with no route out."""

from pathlib import Path

import pytest

from tests.cluster.namespaces import Network, wait_until
from tests.cluster.tracing import STRACE, assert_kept_to_loopback, needs_strace
from tests.thoroughness import only_if_thorough

pytest.importorskip("moto")
SERVER = """
from moto.server import ThreadedMotoServer
import logging, signal, urllib.request as web
logging.disable()
ThreadedMotoServer("127.0.0.1", 9000, verbose=False).start()
bucket = web.Request("http://127.0.0.1:9000/bucket", method="PUT")
web.build_opener(web.ProxyHandler({})).open(bucket)
open("ready", "w").close()
signal.pause()
"""
ROOT = Path(__file__).parents[2]
SCENES = "tests.storage.scenes"


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with Network() as network:
        machine = network.add_machine()
        kept = {k: v for k, v in machine.environment.items() if not k.startswith("AWS_")}
        machine.environment = kept | {"PYTHONPATH": str(ROOT)}
        with machine.start("python", "-c", SERVER, cwd=folder) as server:
            try:
                wait_until((folder / "ready").exists, server)
                yield machine
            finally:
                machine.pull_the_plug()


def play(machine, scene, folder, *before):
    machine.run(*before, "python", "-m", SCENES, scene, cwd=folder)


@pytest.mark.parametrize(
    "scene", ["single_commands", "vanishing", pytest.param("work_on_ray", marks=only_if_thorough)]
)
def test_scene(machine, scene, tmp_path):
    play(machine, scene, tmp_path)


@needs_strace
def test_no_metadata_address_is_asked(machine, tmp_path):
    play(machine, "keys_from_the_environment", tmp_path, *STRACE)
    assert_kept_to_loopback(tmp_path, listens=False)
