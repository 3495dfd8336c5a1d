import { describe, expect, it } from 'vitest';
import { logAdd, logComplement } from '../../src/numerics/log-space.js';
import { logIntegral } from '../../src/numerics/quadrature.js';
import { Random } from '../../src/random/random.js';
import { distribution, FORMULAS, tiltsFor } from './laws.js';

const DRAWS = 100_000;
const near = (found, known, tolerance, what) => {
  if (found !== known)
    expect(Math.abs(found - known), `${what}: ${found} against ${known}`).toBeLessThanOrEqual(tolerance);
};

/** Counts the draws in cells that reach to one draw in 10,000 at each end, against the tilted law's own shares. */
function expectDrawsFollow(law, fill, tilt) {
  const random = new Random(11);
  const [pilot, draws] = [new Float64Array(20_000), new Float64Array(DRAWS)];
  fill(random, pilot);
  pilot.sort();
  fill(random, draws);
  const total = law.cumulant(tilt).value;
  for (const rank of [2, 20, 200, 2000, 6000, 10_000, 14_000, 18_000, 19_800, 19_980, 19_998]) {
    const cut = pilot[rank];
    const share = Math.exp(tilt === 0 ? law.logAbove(cut) : law.between(cut, Infinity).cumulant(tilt).value - total);
    let above = 0;
    for (let i = 0; i < DRAWS; i++) if (draws[i] > cut) above++;
    near(
      above,
      DRAWS * share,
      4.5 * Math.sqrt(DRAWS * share * Math.abs(1 - share)) + 2,
      `draws above ${cut} at tilt ${tilt}`,
    );
  }
  expect(draws.every((x) => x >= law.min && x <= law.max)).toBe(true);
}

describe.each(FORMULAS)('%s', (formula) => {
  const law = distribution(formula);
  const points = [-30, -5, -1].flatMap((logP) => [law.lowerQuantile(logP), law.upperQuantile(logP)]);

  it('has tails and atoms that add up to 1', () => {
    for (const x of points) near(logAdd(logAdd(law.logBelow(x), law.logAtom(x)), law.logAbove(x)), 0, 1e-11, `at ${x}`);
    expect(
      [law.logAbove(-Infinity), law.logAbove(Infinity), law.logBelow(-Infinity), law.logBelow(Infinity)].map(Math.exp),
    ).toEqual([1, 0, 0, 1]);
  });

  it('has quantiles that invert its tails', () => {
    for (const logP of [-2000, -300, -40, -7, -1, -0.2, -1e-9]) {
      for (const [x, logAbove] of [
        [law.upperQuantile(logP), logP],
        [law.lowerQuantile(logP), logComplement(logP)],
      ]) {
        if (!Number.isFinite(x) || logAbove === 0) continue;
        const nudge = 1e-9 * Math.abs(x) + (law.min === 0 ? 1e-300 : 1e-14);
        expect(law.logAbove(x + nudge), `past ${x} for ${logP}`).toBeLessThanOrEqual(logAbove * (1 - 1e-10));
        expect(law.logAbove(x - nudge), `before ${x} for ${logP}`).toBeGreaterThanOrEqual(logAbove * (1 + 1e-10));
      }
    }
  });

  if (Math.min(...law.tailIndex) > 2)
    it('has an excess and a deficit that agree with its mean and its parts', () => {
      for (const x of points) {
        const [excess, deficit] = [Math.exp(law.logExcess(x)), Math.exp(law.logDeficit(x))];
        near(excess - deficit, law.mean - x, 1e-9 * (excess + deficit), `at ${x}`);
        const [above, below] = [law.between(x, Infinity).cumulant(0), law.between(-Infinity, x).cumulant(0)];
        near(
          Math.exp(above.value) * (above.mean - x),
          excess,
          excess * (1e-7 + (1e-14 * Math.abs(x)) / Math.abs(above.mean - x)),
          `excess at ${x}`,
        );
        near(
          Math.exp(below.value) * (x - below.mean),
          deficit,
          deficit * (1e-7 + (1e-14 * Math.abs(x)) / Math.abs(x - below.mean)),
          `deficit at ${x}`,
        );
      }
    });

  it('has a cumulant that agrees with its slopes, its complex form and the sum of its parts', () => {
    for (const tilt of tiltsFor(law)) {
      const { value, mean, variance } = law.cumulant(tilt);
      const [sd, size] = [Math.sqrt(variance), 1 + Math.abs(value)];
      const step = 1e-4 * Math.min(1 / sd, Math.abs(tilt));
      const [before, after] = [law.cumulant(tilt - step), law.cumulant(tilt + step)];
      near((after.value - before.value) / (2 * step), mean, 1e-5 * sd + (1e-12 * size) / step, `mean at ${tilt}`);
      near(
        (after.mean - before.mean) / (2 * step),
        variance,
        1e-4 * variance + (1e-12 * Math.abs(mean)) / step,
        `variance at ${tilt}`,
      );
      const parts = law.between(-Infinity, Infinity);
      near(parts.cumulant(tilt).value, value, 1e-10 * size, `value at ${tilt}`);
      near(law.complexCumulant(tilt, 0)[0], value, 1e-10 * size, `complex value at ${tilt}`);
      const [direct, summed] = [law, parts].map((measure) => measure.complexCumulant(tilt, 1.7 / sd));
      for (const part of [Math.cos, Math.sin]) {
        near(
          Math.exp(direct[0] - value) * part(direct[1]),
          Math.exp(summed[0] - value) * part(summed[1]),
          1e-9 * size,
          `transform at ${tilt}`,
        );
      }
    }
  });

  if (law.form === 'continuous' && !formula.startsWith('mixture'))
    it('has a density that integrates to its tails', () => {
      const [from, to] = [law.lowerQuantile(-2), law.upperQuantile(-2)];
      near(Math.exp(logIntegral(law.logDensity, [from, to]).log), 1 - 2 * Math.exp(-2), 1e-8, 'the middle');
    });

  it('draws from itself and from its tilted laws, out to their tails', () => {
    expectDrawsFollow(law, law.fill, 0);
    for (const tilt of tiltsFor(law)) expectDrawsFollow(law, law.tilted(tilt), tilt);
  });
});
