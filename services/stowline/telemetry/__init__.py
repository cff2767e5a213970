"""What an operator watches: logs, traces, metrics and readiness."""
