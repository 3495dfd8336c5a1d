import { expect } from 'vitest';

/** found / known - 1, for decimal strings of any size. */
function relativeMiss(found, known) {
  const [a, b] = [found, known].map((text) => {
    const [mantissa, power = '0'] = String(text).toLowerCase().split('e');
    const [whole, fraction = ''] = mantissa.replace('-', '').split('.');
    const digits = (whole + fraction).replace(/^0+/, '');
    return {
      mantissa: Number(`${mantissa[0] === '-' ? '-' : ''}0.${digits}0`),
      power: Number(power) + digits.length - fraction.length,
    };
  });
  if (b.mantissa === 0) return a.mantissa === 0 ? 0 : Infinity;
  return a.mantissa === 0 ? -1 : (a.mantissa / b.mantissa) * 10 ** (a.power - b.power) - 1;
}

/** A relative matcher: `toBeCloseTo` would accept 1e-9 for 1e-30. */
export function expectClose(found, known, tolerance) {
  expect(Math.abs(relativeMiss(found, known)), `${found} against ${known}`).toBeLessThanOrEqual(tolerance);
}

/** The result is vouched for, and within four standard errors of the known answer. */
export function expectRight(result, known, knownError = 0) {
  expect(result.verdict, JSON.stringify(result.reasons)).not.toBe('doubtful');
  expectClose(result.estimate.text, known, 4 * Math.hypot(result.relativeError, knownError) + 1e-6);
}
