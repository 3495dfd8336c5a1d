/** Tables that hold one polynomial for each cell, in a variable that runs from -1 to 1 across the cell. */

export const TERMS = 8;
const NODES = Array.from({ length: TERMS }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / TERMS));

/** Writes the polynomial that meets `f` at Chebyshev's nodes, lowest power first, by Newton's divided differences. */
export function fitCell(terms: Float64Array, cell: number, f: (t: number) => number): void {
  const differences = NODES.map((node) => f(node));
  for (let order = 1; order < TERMS; order++) {
    for (let k = TERMS - 1; k >= order; k--) {
      differences[k] = (differences[k] - differences[k - 1]) / (NODES[k] - NODES[k - order]);
    }
  }
  const first = cell * TERMS;
  for (let k = TERMS - 1; k >= 0; k--) {
    for (let at = first + TERMS - 1; at > first; at--) terms[at] = terms[at - 1] - NODES[k] * terms[at];
    terms[first] = differences[k] - NODES[k] * terms[first];
  }
}

/** By Estrin's scheme, whose parts the processor works on at once. */
export function cellValue(c: Float64Array, cell: number, t: number): number {
  const at = cell * TERMS;
  const square = t * t;
  const low = c[at] + t * c[at + 1] + square * (c[at + 2] + t * c[at + 3]);
  return low + square * square * (c[at + 4] + t * c[at + 5] + square * (c[at + 6] + t * c[at + 7]));
}
