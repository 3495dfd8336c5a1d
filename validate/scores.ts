/** How runs fared against their known answers. */
import type { Amount, Measurement, Result } from 'seldom';
import type { KnownCase } from './case.js';

export interface Score {
  runs: number;
  trusted: number;
  /** Trusted, and more than four standard errors off. */
  wrong: number;
  /** Trusted, with the known answer inside the interval. */
  covered: number;
  auto: number;
  autoTrusted: number;
}

export const NO_SCORE: Score = { runs: 0, trusted: 0, wrong: 0, covered: 0, auto: 0, autoTrusted: 0 };
const LIMITS = { wrong: 0.005, covered: 0.93, autoTrusted: 0.98 };

/** `amount` over a decimal string of any size. */
function over({ value, log10 }: Amount, known: string): number {
  const [mantissa, exponent = '0'] = known.toLowerCase().split('e');
  if (log10 === null || Number(mantissa) <= 0) return (value ?? Infinity) / Number(known);
  const whole = mantissa.split('.')[0];
  const knownLog10 =
    whole.length > 300 ? Math.log10(Number(`0.${whole}`)) + whole.length : Math.log10(Number(mantissa));
  return 10 ** (log10 - knownLog10 - Number(exponent));
}

function judge(
  { estimate, relativeError, interval }: Measurement,
  known: string,
  knownError = 0,
): { wrong: boolean; covered: boolean } {
  const miss = Math.abs(over(estimate, known) - 1);
  const [low, high] = [over(interval.low, known), over(interval.high, known)].sort((a, b) => a - b);
  // The known answer's own error widens both, in quadrature.
  const slack = Math.hypot((high - low) / 2, 1.96 * knownError) - (high - low) / 2 + 1e-9;
  return {
    wrong: !(miss <= 4 * Math.hypot(relativeError ?? 0, knownError) + 1e-6),
    covered: low - slack <= 1 && 1 <= high + slack,
  };
}

export function scoreOf(result: Result, known: KnownCase, method: string): Score {
  const trusted = result.verdict !== 'doubtful';
  const main = judge(result, known.value, known.relativeError);
  const { shortfall } = result as { shortfall?: Measurement };
  const shortfallWrong =
    shortfall &&
    known.shortfall &&
    Number.isFinite(Number(known.shortfall)) &&
    judge(shortfall, known.shortfall, known.relativeError).wrong;
  const auto = method === 'auto';
  return {
    runs: 1,
    trusted: Number(trusted),
    wrong: Number(trusted && (main.wrong || shortfallWrong === true)),
    covered: Number(trusted && main.covered),
    auto: Number(auto),
    autoTrusted: Number(auto && trusted),
  };
}

export function addScores(a: Score, b: Score): Score {
  const keys = Object.keys(NO_SCORE) as (keyof Score)[];
  return Object.fromEntries(keys.map((key) => [key, a[key] + b[key]])) as unknown as Score;
}

export function holds({ trusted, wrong, covered, auto, autoTrusted }: Score): boolean {
  return (
    wrong <= LIMITS.wrong * trusted && covered >= LIMITS.covered * trusted && autoTrusted >= LIMITS.autoTrusted * auto
  );
}
