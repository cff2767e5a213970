# For a cluster with the Prometheus Operator; apply it apart. The alert rules expect the job to be named stowline.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: stowline
spec:
  jobLabel: app
  selector:
    matchLabels: {app: stowline}
  podMetricsEndpoints:
    - port: http
      authorization:
        credentials: {name: stowline, key: STOWLINE_READ_TOKEN}
