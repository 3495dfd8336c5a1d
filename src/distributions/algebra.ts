/** Laws made from other laws, in their simplest form. */

import { InputError } from '../base/errors.js';
import { readable } from '../base/words.js';
import { sumBy } from '../numerics/arrays.js';
import { decimalSum } from '../numerics/decimal.js';
import { clamp } from '../numerics/scalar.js';
import { distributionOf } from './build.js';
import { asFinite, checkedProbabilities, finiteLaw } from './finite.js';
import type { Law } from './law.js';

const MOST_PARTS = 1000;

/** The parameters of a law that is a plain member of this family. */
export function parametersIn(law: Law, family: string): number[] | undefined {
  return law.type === 'family' && law.family === family ? law.parameters : undefined;
}

/** shift + scale × X. */
export function affineLaw(law: Law, scale: number, shift: number): Law {
  const wrong = [scale, shift].find((number) => !Number.isFinite(number));
  if (wrong !== undefined)
    throw new InputError(`A distribution is scaled or shifted by ${readable(wrong)}. Use a finite number.`);
  if (scale === 0) return finiteLaw([shift]);
  if (scale === 1 && shift === 0) return law;
  if (law.type === 'affine') return affineLaw(law.law, scale * law.scale, decimalSum(shift, scale * law.shift));
  if (law.type === 'finite' && law.values.length === 1) return finiteLaw([decimalSum(shift, scale * law.values[0])]);
  const normal = parametersIn(law, 'normal');
  if (normal)
    return { type: 'family', family: 'normal', parameters: [shift + scale * normal[0], Math.abs(scale) * normal[1]] };
  return { type: 'affine', law, scale, shift: shift + 0 };
}

/** min(max(X, low), high). */
export function clampedLaw(law: Law, low: number, high: number): Law {
  if (Number.isNaN(low) || Number.isNaN(high))
    throw new InputError('A limit in min() or max() is undefined. Use a number.');
  const limited = (x: number): number => clamp(x, low, high);
  if (law.type === 'clamped') return clampedLaw(law.law, limited(law.low), limited(law.high));
  const finite = asFinite({ type: 'clamped', law, low, high });
  if (finite) return finite;

  const { min, max } = distributionOf(law);
  if (limited(min) === limited(max)) return finiteLaw([limited(min)]);
  if (low <= min && high >= max) return law;
  return { type: 'clamped', law, low: low > min ? low : -Infinity, high: high < max ? high : Infinity };
}

function partsIn(law: Law): number {
  if (law.type === 'mixture') return sumBy(law.laws, partsIn);
  return 'law' in law ? partsIn(law.law) : 1;
}

export function mixtureLaw(laws: readonly Law[], probabilities: ArrayLike<number>): Law {
  const shares = checkedProbabilities(probabilities);
  const present = laws.filter((_, i) => shares[i] > 0);
  if (present.length === 1) return present[0];
  const law: Law = { type: 'mixture', laws: present, probabilities: [...shares].filter((share) => share > 0) };
  const finite = asFinite(law);
  if (!finite && partsIn(law) > MOST_PARTS) {
    throw new InputError(
      `This mixes more than ${readable(MOST_PARTS)} distributions. Use fewer, or list them under "terms".`,
    );
  }
  return finite ?? law;
}
