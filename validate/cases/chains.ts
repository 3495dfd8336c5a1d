/** Repairable systems. All are made up. */
import type { KnownCase } from '../case.js';

type Rates = [count: number, failure: number, repair: number];

function system(types: Record<string, Rates>, crew: string, down: string, measure: string): KnownCase['problem'] {
  const entries = Object.entries(types).map(([name, [count, failure, repair]]) => [name, { count, failure, repair }]);
  return { kind: 'reliability', components: Object.fromEntries(entries), crew, down, measure };
}

function numbered(name: string, rates: Rates[]): Record<string, Rates> {
  return Object.fromEntries(rates.map((type, index) => [`${name}${index + 1}`, type]));
}

const copies = (count: number, rates: Rates): Rates[] => Array.from({ length: count }, () => rates);

function anyBelow(name: string, types: number, working: number): string {
  return Array.from({ length: types }, (_, index) => `${name}${index + 1} < ${working}`).join(' or ');
}

function threeTypes(count: number, epsilon: number): KnownCase['problem'] {
  const types: Record<string, Rates> = {
    a: [count, epsilon, 1],
    b: [count, 1.5 * epsilon, 1],
    c: [count, 2 * epsilon ** 2, 1],
  };
  return system(types, 'each', 'a < 2 or b < 2 or c < 2', 'failure-before-recovery');
}

function database(
  cpus: Rates[],
  controller: number,
  disk: number,
  crew: string,
  measure: string,
): KnownCase['problem'] {
  const types = {
    ...numbered('cpu', cpus),
    ...numbered('ctl', copies(2, [2, controller, 1])),
    ...numbered('disk', copies(6, [4, disk, 1])),
  };
  const down = [anyBelow('cpu', cpus.length, 1), anyBelow('ctl', 2, 1), anyBelow('disk', 6, 3)].join(' or ');
  return system(types, crew, down, measure);
}

function rack(crew: string, measure: string): KnownCase['problem'] {
  const types: Record<string, Rates> = { psu: [2, 1e-4, 0.5], cpu: [3, 2e-4, 1], disk: [4, 5e-5, 0.05] };
  return system(types, crew, 'psu < 1 or cpu < 1 or disk < 2', measure);
}

const FLEET = numbered(
  't',
  Array.from({ length: 12 }, (_, i): Rates => [5, [2e-4, 3e-4, 4e-4, 1e-4][i % 4], [0.5, 2, 1][i % 3]]),
);

const ELIMINATION = 'elimination without subtraction';
const EXPONENTIAL = 'the matrix exponential by squaring, without subtraction';

export const cases: KnownCase[] = [
  { name: 'three-types', problem: threeTypes(3, 1e-3), value: '2.59989190512603e-3', source: ELIMINATION },
  { name: 'three-types-redundant', problem: threeTypes(12, 0.1), value: '1.38672470206447e-7', source: ELIMINATION },
  { name: 'three-types-deep', problem: threeTypes(12, 1e-3), value: '3.89242869598402e-28', source: ELIMINATION },
  // With the likeliest path as v, nearly all weights are equal in these two, and the sample's own interval misses.
  {
    name: 'database-tiny-variance',
    problem: database(copies(2, [2, 5e-5, 1]), 2e-5, 2e-5, 'each', 'failure-before-recovery'),
    value: '5.31908945593338e-5',
    source: ELIMINATION,
  },
  {
    name: 'pairs-tinier-variance',
    problem: system(
      { a: [2, 5e-7, 1], b: [4, 2e-7, 1], c: [4, 2e-7, 1] },
      'each',
      'a < 1 or b < 3 or c < 3',
      'failure-before-recovery',
    ),
    value: '5.61539116153e-07',
    source: ELIMINATION,
  },
  {
    name: 'database-shared-crew',
    problem: database([[2, 5e-4, 1]], 5e-4, 1 / 6000, 'shared', 'unavailability'),
    value: '3.54146619353300e-6',
    source: 'product form',
  },
  {
    name: 'stiff-priority',
    problem: system(
      { psu: [3, 1e-7, 10], cpu: [4, 1e-6, 1], disk: [6, 1e-7, 0.01] },
      'priority',
      'psu < 1 or cpu < 1 or disk < 2 or (cpu < 3 and disk < 5)',
      'unavailability',
    ),
    value: '3.68322594560667e-20',
    source: ELIMINATION,
  },
  {
    name: 'flapping-link',
    problem: system(
      { link: [2, 1, 10], disk: [4, 1e-6, 0.01] },
      'each',
      'disk < 2 or (disk < 3 and link < 1)',
      'failure-before-recovery',
    ),
    value: '6.43945395737735e-10',
    source: ELIMINATION,
  },
  {
    name: 'duplex-mttf',
    problem: system({ unit: [2, 1e-9, 1] }, 'each', 'unit < 1', 'mttf'),
    value: '5.000000015e17',
    source: '(3λ + μ) / 2λ²',
  },
  {
    name: 'fleet-of-2e9-states',
    problem: system(
      FLEET,
      'each',
      `${anyBelow('t', 8, 2)} or (t9 < 4 and t10 < 4) or (t11 < 3 and t12 < 5)`,
      'unavailability',
    ),
    value: '3.82251036935831e-12',
    source: 'product form',
    slow: true,
  },
  {
    name: 'rack-unavailability',
    problem: rack('per-type', 'unavailability'),
    value: '1.03943975975e-7',
    source: ELIMINATION,
  },
  { name: 'rack-mttf', problem: rack('priority', 'mttf'), value: '2.42603437211e7', source: ELIMINATION },
  {
    name: 'rack-short-mission',
    problem: { ...rack('per-type', 'unreliability'), time: 2 },
    value: '2.94551594320e-8',
    source: EXPONENTIAL,
  },
  {
    name: 'rack-mission',
    problem: { ...rack('shared', 'unreliability'), time: 5000 },
    value: '2.06866069336e-4',
    source: EXPONENTIAL,
  },
  {
    name: 'rack-mission-of-many-cycles',
    problem: { ...rack('priority', 'unreliability'), time: 2e7 },
    value: '5.614978683e-01',
    source: EXPONENTIAL,
    slow: true,
  },
  {
    name: 'thirty-spares-mttf',
    problem: system({ a: [30, 0.2, 1] }, 'each', 'a < 4', 'mttf'),
    value: '1.66511792576e16',
    source: ELIMINATION,
  },
  {
    name: 'never-repaired-mission',
    problem: {
      ...system({ a: [3, 1e-6, 0], b: [2, 1e-3, 1] }, 'each', 'a < 1 or (a < 2 and b < 1)', 'unreliability'),
      time: 100,
    },
    value: '3.02339158762e-12',
    source: EXPONENTIAL,
  },
  // Nearly all the time down comes from a part that no ordinary run sees fail.
  {
    name: 'slow-part-unavailability',
    problem: system(
      { ...numbered('t', copies(3, [3, 0.01, 1])), slow: [1, 1e-14, 1e-12] },
      'each',
      't1 < 1 or slow < 1',
      'unavailability',
    ),
    value: '9.90195107935e-3',
    source: 'product form',
  },
  {
    name: 'surges-groups-and-shared-load',
    problem: {
      kind: 'reliability',
      components: {
        psu: { count: 3, failure: 1e-4, repair: 1, propagation: [{ probability: 0.02, fails: { disk: 2 } }] },
        disk: { count: 4, failure: '4e-4 / disk', repair: 0.5, group: 2 },
      },
      crew: 'per-type',
      down: 'psu < 1 or disk < 1',
      measure: 'unavailability',
    },
    value: '1.57363121001e-10',
    source: ELIMINATION,
  },
];
