packages:
  - packages/*
  - samples
  - samples/service

overrides:
  # Fastify's request injector. Later versions bring a package that asks for Node 22.
  light-my-request: ~6.6.0
