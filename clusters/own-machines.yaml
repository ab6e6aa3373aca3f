# Machines that you can reach by ssh. Fill in the addresses and the user, then from the root of
# the checkout: ray up clusters/own-machines.yaml
cluster_name: hcp
auth_mode: token # `ray up` sends your ~/.ray/auth_token to the nodes, and makes one if need be

provider:
  type: local
  head_ip: 192.0.2.1
  worker_ips: [192.0.2.2, 192.0.2.3]

auth:
  ssh_user: ubuntu
  ssh_private_key: ~/.ssh/id_ed25519 # the head gets a copy, to start the other nodes

file_mounts:
  ~/hcp: .
rsync_exclude: [.git, .venv, build, dist, out, __pycache__, "*.so"]

setup_commands:
  - ~/hcp/clusters/install.sh

# `ray stop` ends every Ray process of this user on the node. Each node listens on the address at
# which ssh reached it. Ray 2.61's newer autoscaler never starts this provider's workers.
head_start_ray_commands:
  - ray stop
  - >-
    ulimit -n "$(ulimit -Hn)"; set -- $SSH_CONNECTION;
    RAY_enable_autoscaler_v2=0 python -m hcp.cluster --head --port=6379 --node-ip-address=$3
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - >-
    ulimit -n "$(ulimit -Hn)"; set -- $SSH_CONNECTION;
    python -m hcp.cluster --address=$RAY_HEAD_IP:6379 --node-ip-address=$3
