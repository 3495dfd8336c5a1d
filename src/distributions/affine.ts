import { decimalSum, ROUNDING } from '../numerics/decimal.js';
import type { Mathematics } from './distribution.js';
import { affineFill } from './fills.js';
import { affineTiltable } from './tiltable.js';

/** The law of shift + scale × X. */
export function affine(base: Mathematics, scale: number, shift = 0): Mathematics {
  if (scale === 1 && shift === 0) return base;
  const rising = scale > 0;
  const logScale = Math.log(Math.abs(scale));
  const hasAtoms = base.form !== 'continuous';
  const outer = (y: number): number => (hasAtoms ? decimalSum(shift, scale * y) : shift + scale * y);
  const ordered = (a: number, b: number): [number, number] => (rising ? [a, b] : [b, a]);
  // 0.3 is a value of 0.1 × X, though 0.3 / 0.1 is not quite 3.
  const inner = (x: number): number => {
    const y = (x - shift) / scale;
    if (!hasAtoms || !Number.isFinite(y)) return y;
    const atom = base.nearestAtom(y);
    return Math.abs((atom - y) * scale) <= ROUNDING * (Math.abs(x) + Math.abs(shift)) ? atom : y;
  };
  // Where a tail equals the probability exactly, a reflection turns the least such value into the greatest.
  const pastTie = hasAtoms ? 1e-14 : 0;
  const [min, max] = ordered(outer(base.min), outer(base.max));
  return {
    ...affineTiltable(base, scale, shift),
    min,
    max,
    mean: shift + scale * base.mean,
    variance: scale * scale * base.variance,
    form: base.form,
    lattice: base.lattice && { origin: outer(base.lattice.origin), step: Math.abs(scale) * base.lattice.step },
    tiltRange: ordered(base.tiltRange[0] / scale + 0, base.tiltRange[1] / scale + 0),
    tailIndex: ordered(...base.tailIndex),
    logAbove: rising ? (x) => base.logAbove(inner(x)) : (x) => base.logBelow(inner(x)),
    logBelow: rising ? (x) => base.logBelow(inner(x)) : (x) => base.logAbove(inner(x)),
    logAtom: (x) => base.logAtom(inner(x)),
    logDensity: (x) => base.logDensity((x - shift) / scale) - logScale,
    logExcess: (x) => logScale + (rising ? base.logExcess(inner(x)) : base.logDeficit(inner(x))),
    logDeficit: (x) => logScale + (rising ? base.logDeficit(inner(x)) : base.logExcess(inner(x))),
    nearestAtom: (x) => outer(base.nearestAtom((x - shift) / scale)),
    upperQuantile: (logP) => outer(rising ? base.upperQuantile(logP) : base.lowerQuantile(logP * (1 - pastTie))),
    lowerQuantile: (logP) => outer(rising ? base.lowerQuantile(logP) : base.upperQuantile(logP * (1 + pastTie))),
    fill: affineFill(base.fill, scale, shift),
    between: (low, high) => affineTiltable(base.between(...ordered(inner(low), inner(high))), scale, shift),
  };
}
