// exp(x) = 2^(k / 256) exp(r): a table gives the power of two, and a quartic is exact to rounding for so small an r.
const STEP_BITS = 8;
const STEPS = 1 << STEP_BITS;
const POWERS = memory.data(8 * STEPS, 8);
for (let k = 0; k < STEPS; k++) store<f64>(POWERS + 8 * k, 2 ** ((k as f64) / STEPS));

/** Adding this rounds to a whole number, and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;
/** log 2 as a short part, whose multiples are exact, and the rest. */
const LOG_TWO_HIGH: f64 = 0.6931471803691238;
const LOG_TWO_LOW: f64 = 1.9082149292705877e-10;
/** Below this the result would not be a normal double, and is 0. */
const LEAST: f64 = -708;

/** For x <= 0. */
export function expOfNegative(x: v128): v128 {
  const inRange = f64x2.gt(x, f64x2.splat(LEAST));
  const held = v128.and(x, inRange);
  const rounded = f64x2.add(f64x2.mul(held, f64x2.splat(STEPS / Math.LN2)), f64x2.splat(ROUNDER));
  const k = f64x2.sub(rounded, f64x2.splat(ROUNDER));
  const rough = f64x2.sub(held, f64x2.mul(k, f64x2.splat(LOG_TWO_HIGH / STEPS)));
  const r = f64x2.sub(rough, f64x2.mul(k, f64x2.splat(LOG_TWO_LOW / STEPS)));
  const cubic = f64x2.add(f64x2.splat(1.0 / 6), f64x2.mul(r, f64x2.splat(1.0 / 24)));
  const excess = f64x2.add(r, f64x2.mul(f64x2.mul(r, r), f64x2.add(f64x2.splat(0.5), f64x2.mul(r, cubic))));
  const low = v128.load64_zero(POWERS + ((i32x4.extract_lane(rounded, 0) & (STEPS - 1)) << 3));
  const power = v128.load64_lane(POWERS + ((i32x4.extract_lane(rounded, 2) & (STEPS - 1)) << 3), low, 1);
  const exponent = i64x2.shl(i64x2.shr_u(rounded, STEP_BITS), 52);
  return v128.and(i64x2.add(f64x2.add(power, f64x2.mul(power, excess)), exponent), inRange);
}
