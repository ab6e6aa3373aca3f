"""Each private part that hcp.cluster.quiet relies on is as it was. test_quiet.py traces the sum."""

import ast
import inspect
import re
from functools import partial
from pathlib import Path

import pytest
import ray
from ray._private import services, utils, worker
from ray._private.node import Node
from ray._raylet import AuthenticationTokenLoader

import hcp
from hcp.cluster import quiet
from hcp.cluster.address import own_address
from hcp.cluster.environment import environment

RAY = Path(ray.__file__).parent


def source(part):
    return inspect.getsource(part) if callable(part) else (RAY / part).read_text()


def test_no_other_module_imports_or_replaces_a_private_part():
    def does(path):
        names = []
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names += [f"{getattr(node, 'module', '')}.{each.name}" for each in node.names]
        return any(re.search(r"^\.?ray\b.*\._|quiet\.replaced", name) for name in names)

    assert list(filter(does, Path(hcp.__file__).parent.rglob("*.py"))) == [Path(quiet.__file__)]


def test_the_node_keeps_a_loopback_address():
    assert "ray_constants.ENABLE_RAY_CLUSTER" in source(services.get_node_ip_address)
    with quiet.loopback_only():
        assert services.get_node_ip_address() == "127.0.0.1"


def test_uv_run_leaves_the_workers_environment_alone(monkeypatch):
    hooks = "ray._private.runtime_env.uv_runtime_env_hook"
    monkeypatch.setattr(f"{hooks}._get_uv_run_cmdline", lambda: ["uv", "run", "hcp"])
    monkeypatch.setattr(f"{hooks}.hook", lambda given: "rebuilt")
    assert worker._maybe_modify_runtime_env(None, True) == "rebuilt"
    with quiet.no_uv_environment():
        assert worker._maybe_modify_runtime_env(None, True) is None


@pytest.mark.parametrize("method", ["start_api_server", "start_monitor", "start_ray_client_server"])
def test_a_service_is_started_by_the_method_that_is_replaced(method):
    assert f"self.{method}(" in source(Node.start_head_processes)
    call = f"services.{method}("
    assert source(getattr(Node, method)).count(call) == source(Node).count(call) == 1


def test_the_dashboard_looks_for_its_file_at_home_before_it_asks_for_metadata():
    from ray._common.usage.usage_lib import get_cluster_config_to_report

    assert "~/ray_bootstrap_config.yaml" in source(
        "dashboard/modules/usage_stats/usage_stats_head.py"
    )
    with_file, _, without = source(get_cluster_config_to_report).partition("FileNotFoundError")
    assert "metadata_requests" not in with_file and "metadata_requests" in without
    assert "self._webui_url" in source(Node.start_api_server)


def test_the_agent_opens_no_port_when_told_that_the_dashboard_is_not_installed():
    assert re.search(
        r"utils\.get_dashboard_dependency_error\(\) is not None:[^(]*\(\"--minimal\"\)",
        source(services.start_raylet),
    )
    with quiet.no_dashboard():
        assert utils.get_dashboard_dependency_error() is not None


@pytest.mark.parametrize("name", quiet.AGENT_PORTS)
def test_an_agent_takes_its_port_from_the_node_and_announces_it_under_the_same_name(name):
    assert f"self._ray_params.{name}" in source(Node.start_raylet)
    assert getattr(ray._raylet, f"{name.upper()}_NAME") == name


def test_a_new_token_takes_effect():
    try:
        for token in ("first", "second"):
            with environment(RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=token):
                quiet.reload_authentication()
                assert AuthenticationTokenLoader.instance().get_raw_token() == token
    finally:
        quiet.reload_authentication()


def test_rllib_makes_its_runners_where_the_configuration_is_swapped():
    from ray.rllib.algorithms.algorithm import Algorithm
    from ray.rllib.env.env_runner_group import EnvRunnerGroup

    assert "self.env_runner_group = EnvRunnerGroup(" in source(Algorithm.setup)
    config = inspect.signature(EnvRunnerGroup._make_worker).parameters["config"]
    assert config.kind is config.KEYWORD_ONLY
    assert "config=self._remote_config_obj_ref" in source(EnvRunnerGroup.add_workers)


def test_a_trainable_makes_its_folder_in_the_method_that_training_overrides():
    from ray.tune import Trainable

    assert "self._setup_logdir(" in source(Trainable.__init__)


def test_a_node_offers_no_more_memory_than_its_job_has():
    from ray._private.resource_and_label_spec import ResourceAndLabelSpec

    node = ResourceAndLabelSpec()
    with environment(SLURMD_NODENAME="n1", SLURM_MEM_PER_NODE="700"), quiet.memory_within_limits():
        node._resolve_memory_resources()
    assert 0 < node.object_store_memory < node.memory + node.object_store_memory <= 700 * 2**20


def test_a_node_takes_the_address_that_it_is_given():
    assert "return node_ip_address_from_perspective(" in source(services.get_node_ip_address)
    assert "PROCESS_TYPE_RUNTIME_ENV_AGENT, session_dir" in source(services.start_raylet)
    for arguments in (["--node-ip-address", "10.1.2.3"], ["--head", "--node-ip-address=10.1.2.3"]):
        with quiet.address_found_by(partial(own_address, arguments)):
            assert services.node_ip_address_from_perspective(None) == "10.1.2.3"


def test_both_autoscalers_tell_of_coming_nodes_under_the_names_that_are_read():
    from ray.autoscaler._private.autoscaler import AutoscalerSummary
    from ray.autoscaler.v2.schema import ClusterStatus

    for status in (AutoscalerSummary, ClusterStatus):
        assert {"pending_launches", "pending_nodes"} <= status.__dataclass_fields__.keys()
    assert 'status["autoscaler_report"] = asdict(' in source("autoscaler/_private/monitor.py")


def test_the_log_monitor_is_started_by_the_method_that_is_replaced():
    assert "self.start_log_monitor()" in source(Node.start_ray_processes)


def test_a_start_that_times_out_still_says_so():
    assert "timed out during startup" in source(Node.__init__)
