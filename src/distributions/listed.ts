/** The mathematics of a law given as a list of values. */

import { dot, sumBy } from '../numerics/arrays.js';
import { clamp } from '../numerics/scalar.js';
import { countBelow } from '../numerics/sorted.js';
import { atomsTiltable } from './atoms.js';
import type { Mathematics, Tiltable } from './distribution.js';
import { aliasFill, lazyFill } from './fills.js';
import { groupedTiltable } from './grouped-atoms.js';
import { latticeThrough } from './lattice.js';

const MOST_UNGROUPED = 8192;
const ROUNDING = 4 * Number.EPSILON;

function tiltableOf(values: Float64Array, masses: Float64Array): Tiltable {
  return values.length > MOST_UNGROUPED ? groupedTiltable(values, masses) : atomsTiltable(values, masses.map(Math.log));
}

/** Entry k concerns the k values nearest to one end: their mass, and their expected distance from the innermost. */
function sumsFromEnd(
  values: Float64Array,
  masses: Float64Array,
  fromTop: boolean,
): { mass: Float64Array; distance: Float64Array } {
  const size = values.length;
  const [mass, distance] = [new Float64Array(size + 1), new Float64Array(size + 1)];
  for (let k = 0; k < size; k++) {
    const i = fromTop ? size - 1 - k : k;
    mass[k + 1] = mass[k] + masses[i];
    if (k > 0) distance[k + 1] = distance[k] + mass[k] * Math.abs(values[i] - values[fromTop ? i + 1 : i - 1]);
  }
  return { mass, distance };
}

export function listed(values: Float64Array, probabilities: Float64Array): Mathematics {
  const size = values.length;
  const [lower, upper] = [sumsFromEnd(values, probabilities, false), sumsFromEnd(values, probabilities, true)];
  const slack = (x: number): number => (Number.isFinite(x) ? ROUNDING * Math.abs(x) + Number.MIN_VALUE : 0);
  const below = (x: number): number => countBelow(values, x - slack(x) + Number.MIN_VALUE);
  const atMost = (x: number): number => countBelow(values, x + slack(x));
  const logShare = (share: number, rest: number): number => (share < 0.5 ? Math.log(share) : Math.log1p(-rest) + 0);
  // A tail within rounding of the probability counts as equal to it.
  const tie = (p: number): number => 2e-15 * (1 - Math.log(p || 1));
  const leastWithAbove = (p: number): number =>
    values[Math.max(0, size - countBelow(upper.mass, p * (1 + tie(p)) + Number.MIN_VALUE))];
  const leastWithAtMost = (p: number): number => values[clamp(countBelow(lower.mass, p * (1 - tie(p))), 1, size) - 1];
  const mean = dot(probabilities, values);
  return {
    ...tiltableOf(values, probabilities),
    min: values[0],
    max: values[size - 1],
    mean,
    variance: sumBy(values, (value, i) => probabilities[i] * (value - mean) ** 2),
    form: 'discrete',
    lattice: latticeThrough(values),
    tiltRange: [-Infinity, Infinity],
    tailIndex: [Infinity, Infinity],
    logAbove(x): number {
      const k = atMost(x);
      return logShare(upper.mass[size - k], lower.mass[k]);
    },
    logBelow(x): number {
      const k = below(x);
      return logShare(lower.mass[k], upper.mass[size - k]);
    },
    logAtom(x): number {
      let mass = 0;
      for (let i = below(x); i < size && values[i] < x + slack(x); i++) mass += probabilities[i];
      return Math.log(mass);
    },
    logDensity: () => -Infinity,
    logExcess(x): number {
      const k = atMost(x);
      return k === size ? -Infinity : Math.log(upper.distance[size - k] + upper.mass[size - k] * (values[k] - x));
    },
    logDeficit(x): number {
      const k = below(x);
      return k === 0 ? -Infinity : Math.log(lower.distance[k] + lower.mass[k] * (x - values[k - 1]));
    },
    nearestAtom(x): number {
      const k = Math.min(size - 1, countBelow(values, x));
      return k > 0 && x - values[k - 1] < values[k] - x ? values[k - 1] : values[k];
    },
    upperQuantile: (logP) =>
      logP < -Math.LN2 ? leastWithAbove(Math.exp(logP)) : leastWithAtMost(Math.max(0, -Math.expm1(logP))),
    lowerQuantile: (logP) =>
      logP < -Math.LN2 ? leastWithAtMost(Math.exp(logP)) : leastWithAbove(Math.max(0, -Math.expm1(logP))),
    fill: lazyFill(() => aliasFill(values, probabilities)),
    between: (low, high) =>
      tiltableOf(values.subarray(atMost(low), below(high)), probabilities.subarray(atMost(low), below(high))),
  };
}
