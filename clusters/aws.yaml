# A head on EC2, and spot workers that come while runs wait and go when idle. You need boto3 and
# AWS credentials. Fill in the image, then from the root of the checkout: ray up clusters/aws.yaml
cluster_name: hcp
auth_mode: token # `ray up` sends your ~/.ray/auth_token to the nodes, and makes one if need be
max_workers: 8
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: { CPU: 6 } # of 8: the driver and Ray itself keep two
    node_config: &machine
      # One kind of machine, and a whole core to each vCPU, so that times can be compared.
      InstanceType: m7a.2xlarge
      # The head starts the workers under Ray's default role, which may not look an image up in SSM.
      # This prints the id of Ubuntu 24.04 in your region:
      #   aws ssm get-parameter --region us-west-2 --query Parameter.Value --output text --name \
      #     /aws/service/canonical/ubuntu/server/24.04/stable/current/amd64/hvm/ebs-gp3/ami-id
      ImageId: YOUR-IMAGE-ID
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: { VolumeSize: 50 }
  worker:
    min_workers: 0
    max_workers: 8
    resources: { CPU: 8 }
    node_config:
      <<: *machine
      InstanceMarketOptions: { MarketType: spot }

file_mounts:
  ~/hcp: .
rsync_exclude: [.git, .venv, build, dist, out, __pycache__, "*.so"]

setup_commands:
  - cloud-init status --wait || true # a new machine's apt is busy at first
  - ~/hcp/clusters/install.sh
  # To reach S3 with the nodes' role, whose keys come from EC2's metadata address:
  # - echo 'export AWS_EC2_METADATA_DISABLED=false' >> ~/.bashrc
head_setup_commands:
  - ~/hcp/.venv/bin/pip install --quiet boto3

head_start_ray_commands:
  - ray stop
  - >-
    ulimit -n "$(ulimit -Hn)";
    python -m hcp.cluster --head --port=6379 --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ulimit -n "$(ulimit -Hn)"; python -m hcp.cluster --address=$RAY_HEAD_IP:6379
