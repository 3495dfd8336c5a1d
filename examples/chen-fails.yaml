# The table on which Bezáková et al. show the standard sampler settling on a wrong count. The right one is 9.684e205.
#
#   seldom run examples/chen-fails.yaml
#   seldom run examples/chen-fails.yaml --method 'sis-chen(stop=heuristic)' --no-check
#
# The second stops once thousands of estimates in a row agree to 1%. It is then far too low, and flagged.
kind: table
rows:
  - { sum: 1, count: 300 }
  - 179
columns:
  - { sum: 1, count: 239 }
  - 240
