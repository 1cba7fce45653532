# yaml-language-server: $schema=../workload.schema.json
version: 1
name: shop
description: Checkout, card payment and packing through a five-minute flash sale.
duration: 20min

producers:
  shoppers:
    rate:
      - { from: 0min, rate: 12/s }
      - { from: 5min, rate: 30/s } # the sale
      - { from: 10min, rate: 12/s }
    to: carts

queues:
  carts:
    capacity: 200
    whenFull: drop # the load balancer answers 503
    maxWait: 3s # the shopper gives up
  charges:
    capacity: 50
    whenFull: block # a slow card gateway holds up checkout
  orders:

stages:
  checkout:
    from: carts
    consumers: 4
    service: { distribution: lognormal, mean: 110ms, sd: 60ms }
    to: { charges: 85%, orders: 15% } # gift cards need no gateway
  payment:
    from: charges
    consumers: 14
    service: { distribution: lognormal, mean: 420ms, sd: 350ms }
    timeout: 2s
    failureRate: 3%
    retry: { attempts: 3, backoff: 200ms, jitter: 50%, mode: hold }
    to: orders
  packing:
    from: orders
    consumers: 2
    service: { distribution: uniform, min: 30ms, max: 70ms }
