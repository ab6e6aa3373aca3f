import socket

import pytest

from hcp.cluster import connect
from hcp.errors import InputError


@pytest.mark.parametrize(
    ("address", "cause"),
    [("head", "HOST:PORT"), ("127.0.0.1:99999", "HOST:PORT"), ("ray://head:1", "ray job submit")],
)
def test_a_malformed_address_is_refused(address, cause):
    with pytest.raises(InputError, match=cause), connect(address):
        pytest.fail("connected")


def test_an_address_without_a_cluster_is_refused_at_once(monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("RAY_ADDRESS", f"127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(InputError, match="refused"), connect():
            pytest.fail("connected")


def test_more_workers_than_a_machine_could_hold_are_refused():
    with pytest.raises(InputError, match="at most"), connect("local", cpus=100_000):
        pytest.fail("connected")
