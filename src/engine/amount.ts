/** Numbers as a result shows them. */
import { studentCritical } from '../numerics/student.js';
import { type Wide, wide, wideAdd, wideFromBigInt, wideFromLog, wideSubtract, wideToText } from '../numerics/wide.js';
import { type Estimate, relativeError } from './estimate.js';

/** A number of any size. */
export interface Amount {
  /** Null where a double cannot hold the number. */
  value: number | null;
  /** Null where the number is not positive and finite. */
  log10: number | null;
  /** A decimal string with 12 significant digits, or all the digits of an exact count; `Infinity` where it is so. */
  text: string;
}

export interface Interval {
  level: number;
  low: Amount;
  high: Amount;
}

/** A number with its uncertainty. */
export interface Measurement {
  estimate: Amount;
  /** The standard error over the estimate: 0 when exact, null when there was no hit. */
  relativeError: number | null;
  interval: Interval;
}

const DIGITS = 12;
const LOG_LEAST_NORMAL = Math.log(2 ** -1022);

/** JSON has no infinity or NaN, so a result holds null in their place. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export function amountOf(number: Wide | bigint): Amount {
  const held = typeof number === 'bigint' ? wideFromBigInt(number) : number;
  const text = typeof number === 'bigint' ? number.toString() : wideToText(number, DIGITS);
  const value = Number(text);
  const fits = held.log === -Infinity || (held.log >= LOG_LEAST_NORMAL && Number.isFinite(value));
  return {
    value: fits ? value : null,
    log10: held.sign > 0 && Number.isFinite(held.log) ? held.log / Math.LN10 : null,
    text,
  };
}

export function wideOfAmount({ value, log10, text }: Amount): Wide {
  if (log10 !== null) return wideFromLog(log10 * Math.LN10);
  return wide(value ?? Number(text));
}

export function exactMeasurement(number: Wide | bigint, level: number): Measurement {
  const estimate = amountOf(number);
  return { estimate, relativeError: 0, interval: { level, low: estimate, high: estimate } };
}

/** The logarithm of the interval's half-width. */
export function logHalfWidth({ logError, degreesOfFreedom = Infinity }: Estimate, level: number): number {
  return logError + Math.log(studentCritical(level, degreesOfFreedom));
}

export function measurementOf(estimate: Estimate, level: number): Measurement {
  const reach = wideFromLog(logHalfWidth(estimate, level));
  return {
    estimate: amountOf(estimate.value),
    relativeError: finiteOrNull(relativeError(estimate)),
    interval: {
      level,
      low: amountOf(wideSubtract(estimate.value, reach)),
      high: amountOf(wideAdd(estimate.value, reach)),
    },
  };
}
