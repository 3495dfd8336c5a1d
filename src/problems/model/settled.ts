/** Proves events certain or impossible, from the ranges of the inputs. */

import { binary, number } from '../../formula/build.js';
import { namesIn } from '../../formula/names.js';
import type { Formula } from '../../formula/syntax.js';
import { isComparison, mapBranches } from '../../formula/tree.js';
import { wide } from '../../numerics/wide.js';
import type { Study } from '../kind.js';
import { boundsOf, isFalse, isTrue, type Range } from './bounds.js';
import type { Model } from './model.js';
import { transformOf } from './running/transform.js';

/** Each input lies beyond this many standard deviations with probability below 1e-22. */
const ALL_BUT_CERTAIN = 10;
const MOST_BOXES = 200;
const DEEPEST = 14;

/** Whether `holds` is true of every box, as the inputs' ranges are halved in turn. Boxes are in normal space. */
function holdsThroughout(holds: (box: Range[]) => boolean | undefined, whole: Range[]): boolean {
  let boxes = 0;
  const visit = (box: Range[], depth: number): boolean => {
    const outcome = holds(box);
    if (outcome !== undefined) return outcome;
    if (depth >= DEEPEST || ++boxes > MOST_BOXES || box.length === 0 || box.length > DEEPEST / 2) return false;
    const cut = depth % box.length;
    const [low, high] = box[cut];
    const middle = Number.isFinite(high - low)
      ? (low + high) / 2
      : low > -Infinity
        ? 2 * low + 1
        : high < Infinity
          ? 2 * high - 1
          : 0;
    return visit(box.with(cut, [low, middle]), depth + 1) && visit(box.with(cut, [middle, high]), depth + 1);
  };
  return visit(whole, 0);
}

/** It is continuous, and no single value of it has positive probability. */
function hasNoAtoms(formula: Formula, continuous: ReadonlySet<string>): boolean {
  const constant = (branch: Formula): boolean => namesIn(branch).length === 0;
  if (formula.type === 'name') return continuous.has(formula.name);
  if (formula.type === 'unary') return formula.operator === '-' && hasNoAtoms(formula.operand, continuous);
  if (formula.type === 'call')
    return ['exp', 'abs'].includes(formula.name) && hasNoAtoms(formula.arguments[0].value, continuous);
  if (formula.type !== 'binary') return false;
  const { operator, left, right } = formula;
  if (operator === '+' || operator === '-') {
    const apart =
      !namesIn(left).some((name) => !continuous.has(name) || namesIn(right).includes(name)) &&
      namesIn(right).every((name) => continuous.has(name));
    return apart && (hasNoAtoms(left, continuous) || hasNoAtoms(right, continuous));
  }
  const [fixed, varying] = constant(left) && operator === '*' ? [left, right] : [right, left];
  return (
    ['*', '/', '^'].includes(operator) &&
    fixed.type === 'number' &&
    fixed.value !== 0 &&
    hasNoAtoms(varying, continuous)
  );
}

/** Ties of probability 0 go against the event, or for it: `x^2 <= 0` is as impossible as `x^2 < 0`. */
function withTiesDecided(formula: Formula, continuous: ReadonlySet<string>, inFavour: boolean): Formula {
  if (formula.type === 'binary' && (formula.operator === 'and' || formula.operator === 'or')) {
    return mapBranches(formula, (branch) => withTiesDecided(branch, continuous, inFavour));
  }
  if (!isComparison(formula)) return formula;
  const { operator, left, right } = formula;
  const decided =
    operator[0] === '<' ? (inFavour ? '<=' : '<') : operator[0] === '>' ? (inFavour ? '>=' : '>') : undefined;
  if (decided === operator || namesIn(formula).length > DEEPEST || !hasNoAtoms(binary('-', left, right), continuous))
    return formula;
  return decided ? binary(decided, left, right) : number(operator === '!=' ? 1 : 0);
}

export function settle({ program }: Model): Study['settled'] {
  const [variant] = program.variants;
  const transforms = variant.laws.map(transformOf);
  const distributions = transforms.map(({ distribution }) => distribution);
  const independent = program.inputs.filter(
    (_, i) => distributions[i].form === 'continuous' && !program.copula?.inputs.includes(i),
  );
  const isAlways = (expected: boolean, reach: number): boolean => {
    const bounds = boundsOf(program, variant, withTiesDecided(variant.target, new Set(independent), expected));
    const end = (z: number, i: number): number =>
      Number.isFinite(z) ? transforms[i].at(z) : z < 0 ? distributions[i].min : distributions[i].max;
    const holds = (box: Range[]): boolean | undefined => {
      const range = bounds(box.map(([low, high], i) => [end(low, i), end(high, i)]));
      return isTrue(range) || isFalse(range) ? isTrue(range) === expected : undefined;
    };
    return holdsThroughout(
      holds,
      program.inputs.map(() => [-reach, reach]),
    );
  };
  if (isAlways(false, Infinity)) {
    return {
      code: 'impossible',
      value: wide(0),
      how: 'The event is impossible: the values that the inputs can take leave it no probability.',
    };
  }
  if (!isAlways(true, ALL_BUT_CERTAIN)) return undefined;
  return {
    code: 'certain',
    value: wide(1),
    how: 'The event is certain: it holds for all values of the inputs, but for a probability below 1e-17.',
  };
}
