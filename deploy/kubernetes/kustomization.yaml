# These manifests have NOT been run on a Kubernetes cluster. See docs/guide/cluster.md for the secrets that they need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: cfltrack
resources: [workers.yaml, redis.yaml, network.yaml]
images:
  # Build it from the Dockerfile, and push it to your own registry.
  - { name: cfltrack, newName: registry.example/cfltrack, newTag: 0.1.0 }
configMapGenerator:
  - name: cfltrack-config
    files: [cfltrack.yaml]
    # Workers apply an edit while they run, so it must not restart them.
    options: { disableNameSuffixHash: true }
