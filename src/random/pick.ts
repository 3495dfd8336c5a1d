/**
 * The index whose weight covers `place`, when the weights are laid end to end. A place that is uniform up to their
 * total picks each in proportion. For many draws from the same weights, an alias table is quicker.
 */
export function pickIndex(weights: ArrayLike<number>, place: number): number {
  let picked = 0;
  for (let i = 0, left = place; i < weights.length; i++) {
    // Rounding may leave a little over at the end, which must not go to a weight of 0.
    if (weights[i] > 0) picked = i;
    left -= weights[i];
    if (left < 0) break;
  }
  return picked;
}
