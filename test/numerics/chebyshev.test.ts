import { test } from 'vitest';
import { chebyshevIntegral, chebyshevPoint, chebyshevSeries, chebyshevValue } from '../../src/numerics/chebyshev.js';
import { expectClose } from '../support/known.js';

test('a series through the exponential gives it, and its integral, between the points', () => {
  const series = chebyshevSeries(Array.from({ length: 15 }, (_, j) => Math.exp(chebyshevPoint(j, 14))));
  expectClose(chebyshevValue(series, 0.3), Math.exp(0.3), 1e-14);
  expectClose(chebyshevValue(chebyshevIntegral(series), 0.3), Math.exp(0.3) - Math.exp(-1), 1e-14);
});
