"""The files in clusters/, checked against Ray's own schema without starting anything."""

import subprocess
from pathlib import Path

import pytest
import ray
import yaml
from ray.autoscaler._private.kuberay.autoscaling_config import (
    _derive_autoscaling_config_from_ray_cr,
)
from ray.autoscaler._private.util import prepare_config, validate_config

CLUSTERS = Path(__file__).parents[2] / "clusters"


def load(name):
    return yaml.safe_load((CLUSTERS / name).read_text())


def assert_is_shell(script):
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)


@pytest.mark.parametrize("name", ["own-machines.yaml", "aws.yaml"])
def test_a_launcher_file_is_valid_installs_hcp_and_keeps_the_token(name):
    config = prepare_config(load(name))
    validate_config(config)
    assert config["auth_mode"] == "token"
    for role in ("head", "worker"):
        setup, start = config[f"{role}_setup_commands"], config[f"{role}_start_ray_commands"]
        assert "~/hcp/clusters/install.sh" in setup
        assert "python -m hcp.cluster" in start[-1] and "dashboard-host" not in start[-1]
        assert_is_shell("\n".join(setup + start))


def test_the_kuberay_file_is_one_that_rays_autoscaler_accepts():
    cluster = load("kuberay.yaml")
    cluster["metadata"]["namespace"] = "default"  # kubectl adds this
    config = _derive_autoscaling_config_from_ray_cr(cluster)
    assert config["available_node_types"]["search"]["resources"]["CPU"] == 8
    spec = cluster["spec"]
    assert spec["rayVersion"].split(".")[:2] == ray.__version__.split(".")[:2]
    assert spec["authOptions"] == {"mode": "token"}
    assert spec["headGroupSpec"]["rayStartParams"]["dashboard-host"] == "127.0.0.1"
    (head,) = spec["headGroupSpec"]["template"]["spec"]["containers"]
    assert {"name": "dashboard", "containerPort": 8265} in head["ports"]


@pytest.mark.parametrize("name", ["install.sh", "slurm.sh"])
def test_a_script_parses(name):
    assert_is_shell((CLUSTERS / name).read_text())
