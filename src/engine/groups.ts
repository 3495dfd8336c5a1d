/** For plans whose replication is a group of samples, such as the points of one scrambling. */

/** Enough for a Student interval, and so the fewest on which a run of averages stops for its precision. */
export const FEWEST_GROUPS = 32;
/** Groups may shrink this much to divide the number of samples. Past that, the number is rounded up. */
const MOST_SHRINKING = 4;

/**
 * The samples in one group. It is the `usual` number wherever a run to a precision could have ended on `samples`, so
 * that the two give the same digits. Otherwise it leaves enough groups, and divides `samples` if it can.
 */
export function groupSize(usual: number, samples: number | undefined, fewestGroups = FEWEST_GROUPS): number {
  const whole = Math.floor(usual);
  if (samples === undefined) return whole;
  const most = Math.max(1, Math.min(whole, Math.floor(samples / fewestGroups)));
  for (let size = most; size >= most / MOST_SHRINKING; size--) if (samples % size === 0) return size;
  return most;
}
