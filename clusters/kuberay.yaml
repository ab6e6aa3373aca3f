# For KubeRay 1.6 or later. Build and push the image of clusters/Dockerfile, put its name in both
# places below, then: kubectl apply -f clusters/kuberay.yaml
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: hcp
spec:
  rayVersion: "2.61.0"
  authOptions:
    mode: token # the operator makes the secret, and gives it to every pod
  enableInTreeAutoscaling: true
  headGroupSpec:
    serviceType: ClusterIP
    rayStartParams:
      dashboard-host: 127.0.0.1 # reach it by `kubectl port-forward`
      num-cpus: "0" # the head only drives
    template:
      spec:
        containers:
          - name: head
            image: YOUR-REGISTRY/hcp
            ports:
              - { name: gcs-server, containerPort: 6379 }
              - { name: dashboard, containerPort: 8265 } # it takes jobs
            resources:
              requests: { cpu: "2", memory: 8Gi }
              limits: { cpu: "2", memory: 8Gi }
  workerGroupSpecs:
    - groupName: search
      replicas: 1
      minReplicas: 0
      maxReplicas: 16
      rayStartParams: {}
      template:
        spec:
          containers:
            - name: worker
              image: YOUR-REGISTRY/hcp
              resources: # requests equal to limits, so that no run is throttled by a neighbour
                requests: { cpu: "8", memory: 32Gi }
                limits: { cpu: "8", memory: 32Gi }
