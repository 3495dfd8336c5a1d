export type Complex = [real: number, imaginary: number];

export function complexLog(real: number, imaginary: number): Complex {
  return [Math.log(Math.hypot(real, imaginary)), Math.atan2(imaginary, real)];
}

/** log(1 + z), accurate for a small z. */
export function complexLog1p(real: number, imaginary: number): Complex {
  if (Math.abs(real) + Math.abs(imaginary) > 0.5) return complexLog(1 + real, imaginary);
  return [0.5 * Math.log1p(real * (2 + real) + imaginary * imaginary), Math.atan2(imaginary, 1 + real)];
}

/** exp(z) - 1, accurate for a small z. */
export function complexExpm1(real: number, imaginary: number): Complex {
  const size = Math.exp(real);
  return [Math.expm1(real) - 2 * size * Math.sin(imaginary / 2) ** 2, size * Math.sin(imaginary)];
}
