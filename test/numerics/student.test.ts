import { test } from 'vitest';
import { studentCritical } from '../../src/numerics/student.js';
import { expectClose } from '../support/known.js';

test.each([
  [0.95, Infinity, 1.959963984540054],
  [0.95, 1, 12.7062047361747],
  [0.95, 2, 4.30265272974946],
  [0.95, 31, 2.03951344639641],
  [0.99, 10, 3.16927267261695],
  [0.95, 1000, 1.96233908082641],
])("Student's critical value at %f with %f degrees is that of the tables", (level, degrees, known) => {
  expectClose(studentCritical(level, degrees), known, 1e-8);
});
