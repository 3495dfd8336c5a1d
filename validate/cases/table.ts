import type { KnownCase } from '../case.js';

type Sums = (number | { sum: number; count: number })[];

function times(count: number, sum: number): Sums[number] {
  return { sum, count };
}

function sums(rows: Sums, columns: Sums): KnownCase['problem'] {
  return { kind: 'table', rows, columns };
}

function matrix(rows: string, statistic: string, alternative = 'greater'): KnownCase['problem'] {
  return { kind: 'table', data: rows.split(' ').map((row) => [...row].map(Number)), statistic, alternative };
}

/** Three lines, as a list of their crossing lines: so many with a one in just each of the three, then in all but each. */
function threeLines(only: number[], allBut: number[]): string[] {
  const patterns = ['100', '010', '001', '011', '101', '110'];
  return [...only, ...allBut].flatMap((count, k) => Array<string>(count).fill(patterns[k]));
}

function turned(lines: string[]): string[] {
  return [...lines[0]].map((_, k) => lines.map((line) => line[k]).join(''));
}

const VARIANTS = [
  'sis-chen(by=rows)',
  'sis-chen(order=rising)',
  'sis-chen(refined=false)',
  'sis-harrison-miller(proposal=dense, fill=ones)',
  'sis-harrison-miller(proposal=sparse, fill=zeros)',
];

/** Made up. */
const ISLANDS = '11111010 11100000 01110000 00011110 00001111 00001100 10000000';
const BY_PATTERNS = 'a sum over the numbers of lines of each pattern, in Python';
const LISTED = 'listing all 14,616,270 tables in C++';

export const cases: KnownCase[] = [
  { name: 'permutations-10', problem: sums([times(10, 1)], [times(10, 1)]), value: '3628800', source: '10!' },
  {
    name: 'regular-12x12-2',
    problem: sums([times(12, 2)], [times(12, 2)]),
    value: '21959547410077200',
    source: 'OEIS A001499',
  },
  {
    name: 'regular-50x50-5',
    problem: sums([times(50, 5)], [times(50, 5)]),
    value: '1.037809144249748e281',
    source: 'exact count; Bezáková et al. give 1.038e281',
  },
  {
    name: 'zero-margins',
    problem: sums([0, 3, 2, 0, 2, 1], [2, 0, 2, 3, 0, 1]),
    value: '24',
    source: 'listing every table',
  },
  { name: 'unique-staircase', problem: sums([4, 3, 2, 1], [4, 3, 2, 1]), value: '1', source: 'listing every table' },
  {
    name: 'infeasible-equal-totals',
    problem: sums([4, 4, 1, 1], [4, 4, 1, 1]),
    value: '0',
    source: 'listing every table',
  },
  {
    name: 'darwin-finches',
    problem: sums(
      [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17],
      [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3],
    ),
    value: '67149106137567626',
    source: 'Chen et al.; Miller and Harrison',
    variants: VARIANTS,
  },
  {
    name: 'montane-mammals',
    problem: sums(
      [26, 26, 25, 22, 22, 18, 12, 12, 12, 11, 10, 10, 8, 8, 8, 7, 6, 6, 5, 5, 4, 4, 3, 3, 1, 1],
      [26, 24, 23, 21, 19, 13, 13, 12, 11, 10, 10, 9, 9, 7, 7, 7, 7, 7, 7, 6, 6, 5, 5, 4, 3, 2, 1, 1],
    ),
    value: '2663296694330271332856672902543209853700',
    source: 'Miller and Harrison',
    slow: true,
  },
  {
    name: 'negative-30-18-24',
    problem: sums([times(30, 1), 18], [times(24, 1), 24]),
    value: '3608718769656000',
    source: 'the closed form of Bezáková et al.',
    variants: VARIANTS,
  },
  {
    name: 'negative-100-60-80',
    problem: sums([times(100, 1), 60], [times(80, 1), 80]),
    value: '1.058332237431138e60',
    source: 'the closed form of Bezáková et al.',
    slow: true,
  },
  {
    name: 'negative-300-179-240',
    problem: sums([times(300, 1), 179], [times(239, 1), 240]),
    value: '9.684310358731926e205',
    source: 'the closed form of Bezáková et al.',
    slow: true,
  },
  {
    name: 'negative-300-179-240-complement',
    problem: sums([times(300, 239), 61], [times(239, 300), 61]),
    value: '9.684310358731926e205',
    source: 'the closed form of Bezáková et al.',
    slow: true,
  },
  {
    name: 'negative-100-beside-its-complement',
    problem: sums([times(100, 82), 141, times(100, 80), 21], [times(80, 1), 80, times(80, 201), 122]),
    value: '1.120067124785999e120',
    source: 'the square of the closed form of Bezáková et al.',
    slow: true,
  },
  {
    name: 'four-uneven-columns',
    problem: sums([times(60, 1), times(40, 2), times(20, 3)], [100, 60, 30, 10]),
    value: '4.764996853187632e42',
    source: 'a separate recursion in Python',
  },
  {
    name: 'two-heavy-lines-each-way',
    problem: sums([12, 9, times(30, 1)], [20, 10, times(21, 1)]),
    value: '137115773521405128450',
    source: 'a separate recursion in Python',
  },
  {
    name: 'two-heavy-lines-larger',
    problem: sums([50, 30, times(80, 1)], [45, 25, times(10, 2), times(70, 1)]),
    value: '1.542261523619266e75',
    source: 'a separate recursion in Python',
    slow: true,
  },
  { name: 'islands-s2', problem: matrix(ISLANDS, 's2'), value: '0.05733678976', source: LISTED },
  { name: 'islands-c-score-less', problem: matrix(ISLANDS, 'c-score', 'less'), value: '0.9694812698', source: LISTED },
  { name: 'islands-checkerboards', problem: matrix(ISLANDS, 'checkerboards'), value: '0.02146306821', source: LISTED },
  { name: 'islands-nodf-less', problem: matrix(ISLANDS, 'nodf', 'less'), value: '0.2680872069', source: LISTED },
  {
    name: 'two-blocks-of-three',
    problem: matrix('111000 111000 111000 000111 000111 000111', 's2'),
    value: '6.729475101e-4',
    source: '20 × 20 / 2 such tables among 297,200, counted by a separate recursion in Python',
  },
  {
    name: 'tall-c-score',
    problem: matrix(threeLines([40, 28, 22], [33, 20, 17]).join(' '), 'c-score'),
    value: '2.964330953e-3',
    source: BY_PATTERNS,
  },
  {
    name: 'tall-c-score-far',
    problem: matrix(threeLines([54, 20, 16], [46, 14, 10]).join(' '), 'c-score'),
    value: '8.562716337e-14',
    source: BY_PATTERNS,
    slow: true,
  },
  {
    name: 'wide-s2-far',
    problem: matrix(turned(threeLines([54, 20, 16], [46, 14, 10])).join(' '), 's2'),
    value: '6.116244445e-13',
    source: BY_PATTERNS,
    slow: true,
  },
  {
    name: 'two-blocks-of-four',
    problem: matrix(`${'11110000 '.repeat(4)}${'00001111 '.repeat(4)}`.trim(), 'c-score'),
    value: '2.094665254e-8',
    source: '70 × 70 / 2 such tables among 116,963,796,250, counted by a separate recursion in Python',
    slow: true,
  },
];
