/**
 * An exact bulk sampler for any smooth density. The area under it is cut into upright strips. An alias table picks
 * the block of a strip that lies wholly under the density, which needs no test, or seldom the thin cap above it,
 * where a point is accepted or rejected.
 */
import { sumBy } from '../numerics/arrays.js';
import { aliasTable, pickAlias } from '../random/alias.js';
import type { Random } from '../random/random.js';
import type { Fill } from './distribution.js';
import { scratchArray } from './fills.js';

export interface Target {
  /** Up to a constant that keeps its largest values near 0. */
  logDensity(x: number): number;
  /** The density is constant between whole numbers, and draws are rounded down. */
  whole?: boolean;
  /** For a strip at an end where the density is 0 or infinite. */
  endStrip?(from: number, to: number): EndStrip | undefined;
}

export interface EndStrip {
  /** The area that `attempt` draws from. */
  mass: number;
  /** NaN where the draw is rejected. */
  attempt(random: Random): number;
}

interface Strip {
  from: number;
  to: number;
  block: number;
  cap: number;
  attempt?(random: Random): number;
}

const WASTE = 0.03;
const MOST_STRIPS = 1500;
/** An end strip's draw costs about as much as this many tests in a cap. */
const END_COST = 30;
const spare = scratchArray();

function middleOf({ whole }: Target, from: number, to: number): number {
  return whole ? Math.floor((from + to) / 2) : from + (to - from) / 2;
}

function stripOf(target: Target, from: number, to: number): Strip {
  const end = target.endStrip?.(from, to);
  if (end) return { from, to, block: 0, cap: end.mass, attempt: end.attempt };
  const [left, right] = [target.logDensity(from), target.logDensity(target.whole ? to - 1 : to)];
  const middle = target.logDensity(middleOf(target, from, to));
  const [least, most] = [Math.min(left, middle, right), Math.max(left, middle, right)];
  // Eight times what a parabola through the three points could stray from their range.
  const margin = Math.min(Math.abs(left + right - 2 * middle), 20) || 0;
  const block = Math.exp(least - margin) * (to - from);
  return { from, to, block, cap: Math.exp(most + margin) * (to - from) - block };
}

function refined(target: Target, pieces: readonly { from: number; to: number }[]): Strip[] {
  const strips = pieces.map(({ from, to }) => stripOf(target, from, to));
  const waste = ({ cap, attempt }: Strip): number => (attempt ? END_COST * cap : cap);
  for (let before = 0; before < strips.length && strips.length < MOST_STRIPS; ) {
    before = strips.length;
    const wasted = sumBy(strips, waste);
    if (wasted <= WASTE * sumBy(strips, ({ block }) => block)) break;
    for (let i = 0; i < before; i++) {
      const { from, to } = strips[i];
      const middle = middleOf(target, from, to);
      if (waste(strips[i]) < (0.7 * wasted) / before || middle <= from || middle >= to) continue;
      strips[i] = stripOf(target, from, middle);
      strips.push(stripOf(target, middle, to));
    }
  }
  return strips;
}

/** `pieces` cover all of the mass, and are already narrow enough to hide no peak. */
export function stripFill(target: Target, pieces: readonly { from: number; to: number }[]): Fill {
  const strips = refined(target, pieces);
  const count = strips.length;
  const table = aliasTable([...strips.map(({ block }) => block), ...strips.map(({ cap }) => cap)]);
  const starts = Float64Array.from(strips, ({ from }) => from);
  const widths = Float64Array.from(strips, ({ from, to }) => to - from);

  const drawFromCap = (random: Random, firstCell: number): number => {
    for (let cell = firstCell; ; cell = pickAlias(table, random.uniform())) {
      const { from, to, block, cap, attempt } = strips[cell % count];
      const x = attempt ? attempt(random) : from + random.uniform() * (to - from);
      if (cell < count || (attempt && !Number.isNaN(x))) return x;
      if (!attempt && block + random.uniform() * cap <= (to - from) * Math.exp(target.logDensity(x))) return x;
    }
  };
  return (random, out) => {
    const picks = random.fillUniform(spare(out.length));
    random.fillUniform(out);
    for (let i = 0; i < out.length; i++) {
      const cell = pickAlias(table, picks[i]);
      if (cell < count) out[i] = starts[cell] + out[i] * widths[cell];
      else out[i] = drawFromCap(random, cell);
    }
    if (target.whole) for (let i = 0; i < out.length; i++) out[i] = Math.floor(out[i]);
  };
}
