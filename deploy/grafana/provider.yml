apiVersion: 1
providers:
  - name: Stowline
    type: file
    options: {path: /etc/grafana/dashboards}
