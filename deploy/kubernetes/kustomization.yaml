# kubectl apply -k deploy/kubernetes, once the Secret of docs/services.md exists. Kafka and PostgreSQL are yours.
# These files have not been applied to a cluster.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [services.yaml]
patches:
  - path: pod.yaml
    target: {kind: Deployment}
images:
  - {name: stowline, newName: stowline, newTag: 0.1.0} # newName: where you pushed the image
configMapGenerator:
  - name: stowline
    literals:
      - STOWLINE_KAFKA=kafka:9093
      - STOWLINE_KAFKA_SECURITY_PROTOCOL=SASL_SSL
      - STOWLINE_KAFKA_SASL_MECHANISM=SCRAM-SHA-512
      - STOWLINE_KAFKA_USERNAME=stowline
