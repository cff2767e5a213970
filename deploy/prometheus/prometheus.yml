global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: stowline
    authorization:
      credentials_file: /run/secrets/read_token
    # Compose's DNS gives one address for each replica of a service.
    dns_sd_configs:
      - names: [voyages, planner, board]
        type: A
        port: 8000
