# How much less do customers wait when the shortest job goes first?
# Both policies see the same customers, so the difference is far sharper than either mean.
kind: model
module: models/queue-policies.ts
parameters: { arrivalRate: 0.8, serviceRate: 1, shortestFirst: 0 }
mean: wait
configurations:
  first-come: { shortestFirst: 0 }
  shortest-first: { shortestFirst: 1 }
