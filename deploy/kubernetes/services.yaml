# What differs between the services. pod.yaml adds what they share.
---
# More replicas than a topic has partitions would stand idle.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: stowline-voyages
spec:
  replicas: 2
  selector:
    matchLabels: {app: stowline, service: voyages}
  template:
    metadata:
      labels: {app: stowline, service: voyages}
    spec:
      containers:
        - name: stowline
          image: stowline
          args: [serve, voyages]
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 1Gi}
---
# The limit is above two workers of 4 GiB, so that the planner ends a runaway solve before the kernel ends the pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: stowline-planner
spec:
  replicas: 2
  selector:
    matchLabels: {app: stowline, service: planner}
  template:
    metadata:
      labels: {app: stowline, service: planner}
    spec:
      containers:
        - name: stowline
          image: stowline
          args: [serve, planner]
          resources:
            requests: {cpu: "2", memory: 3Gi}
            limits: {memory: 9Gi}
---
# The board also answers quotes and draws plans.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: stowline-board
spec:
  replicas: 2
  selector:
    matchLabels: {app: stowline, service: board}
  template:
    metadata:
      labels: {app: stowline, service: board}
    spec:
      containers:
        - name: stowline
          image: stowline
          args: [serve, board]
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 3Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: stowline-board
spec:
  selector: {app: stowline, service: board}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: stowline-voyages
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: stowline, service: voyages}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: stowline-planner
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: stowline, service: planner}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: stowline-board
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: stowline, service: board}
