/** The nearest number to x from `low` to `high`. Where the limits cross, `high` wins. */
export function clamp(x: number, low: number, high: number): number {
  return Math.min(Math.max(x, low), high);
}

/** The chance that has these log odds. */
export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** The largest double below 1. */
export const JUST_UNDER_ONE = 1 - 2 ** -53;
