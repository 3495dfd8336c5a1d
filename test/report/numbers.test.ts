import { expect, test } from 'vitest';
import { showAmount, showEstimate, showInterval } from '../../src/report/numbers.js';
import { traceFigure } from '../../src/report/run-figures.js';

const amount = (value) => ({ value, log10: value > 0 ? Math.log10(value) : null, text: String(value) });
const measurement = (value, relativeError, low, high) => ({
  estimate: amount(value),
  relativeError,
  interval: { level: 0.95, low: amount(low), high: amount(high) },
});

test('an estimate has as many digits as its interval supports', () => {
  const precise = measurement(1.23456e-12, 0.005, 1.22246e-12, 1.24666e-12);
  expect([showEstimate(precise), showInterval(precise)]).toEqual(['1.235e-12 ± 0.98%', '1.222e-12 to 1.247e-12 (95%)']);
  expect(showEstimate(measurement(1543210, 0.05, 1391975, 1694445))).toBe('1,540,000 ± 9.8%');
  expect(showEstimate(measurement(0.25, 0, 0.25, 0.25))).toBe('0.25');
  expect(showEstimate(measurement(0, null, 0, 0.003))).toBe('none: no hit');
  expect([58_123, 5.8123e8].map((value) => showAmount(amount(value), 2))).toEqual(['58,000', '5.8e8']);
});

test('on a log axis, an interval that reaches 0 goes below every estimate', () => {
  const trace = [1e-20, 1e-10].map((value, i) => ({ samples: 10 ** (i + 1), ...measurement(value, 1, 0, 3 * value) }));
  expect(traceFigure(trace)[0].series[0]).toMatchObject({ y: [-20, -10], low: [-21, -21] });
});
