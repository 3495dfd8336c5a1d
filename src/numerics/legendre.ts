/** Expansions in Legendre polynomials on one panel, and their Fourier integrals at any frequency (Filon's idea). */
import type { Complex } from './complex.js';
import { gaussLegendre } from './quadrature.js';

export const PANEL_NODES = 16;
let projection: Float64Array | undefined;

function projectionMatrix(): Float64Array {
  const { nodes, weights } = gaussLegendre(PANEL_NODES);
  const matrix = new Float64Array(PANEL_NODES * PANEL_NODES);
  nodes.forEach((node, i) => {
    let [value, previous] = [1, 0];
    for (let k = 0; k < PANEL_NODES; k++) {
      matrix[k * PANEL_NODES + i] = (2 * k + 1) * weights[i] * value;
      [value, previous] = [((2 * k + 1) * (2 * node - 1) * value - k * previous) / (k + 1), value];
    }
  });
  return matrix;
}

/** One coefficient of the polynomial through `values` at the Gauss–Legendre nodes. The first is its mean. */
export function legendreCoefficient(values: ArrayLike<number>, degree: number): number {
  projection ??= projectionMatrix();
  let sum = 0;
  for (let i = 0; i < PANEL_NODES; i++) sum += projection[degree * PANEL_NODES + i] * values[i];
  return sum;
}

const bessel = new Float64Array(PANEL_NODES);

/** Fills `bessel` with the spherical Bessel functions at x >= 0, by whichever recurrence is stable there. */
function fillBessel(x: number): void {
  const first = x === 0 ? 1 : Math.sin(x) / x;
  const second = (first - Math.cos(x)) / x;
  bessel[0] = first;
  if (x > PANEL_NODES) {
    bessel[1] = second;
    for (let k = 2; k < PANEL_NODES; k++) bessel[k] = ((2 * k - 1) / x) * bessel[k - 1] - bessel[k - 2];
    return;
  }
  let ratio = 0;
  for (let k = PANEL_NODES + 6 + Math.ceil(1.5 * x); k > 0; k--) {
    ratio = x / (2 * k + 1 - x * ratio);
    if (k < PANEL_NODES) bessel[k] = ratio;
  }
  bessel[1] = x > 1 && Math.abs(second) > Math.abs(first) ? second : first * bessel[1];
  for (let k = 2; k < PANEL_NODES; k++) bessel[k] *= bessel[k - 1];
}

/** The mean over [-1, 1] of the expansion times exp(i × angle × t). */
export function legendreFourier(coefficients: ArrayLike<number>, angle: number): Complex {
  fillBessel(Math.abs(angle));
  let [real, imaginary] = [0, 0];
  for (let k = 0; k < PANEL_NODES; k += 2) {
    const sign = k & 2 ? -1 : 1;
    real += sign * coefficients[k] * bessel[k];
    imaginary += sign * coefficients[k + 1] * bessel[k + 1];
  }
  return [real, angle < 0 ? -imaginary : imaginary];
}
