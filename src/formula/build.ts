/** Builds formulas in code. */
import type { BinaryOperator, Formula } from './syntax.js';

export function number(value: number): Formula {
  return { type: 'number', value };
}

export function binary(operator: BinaryOperator, left: Formula, right: Formula): Formula {
  return { type: 'binary', operator, left, right };
}

export function call(name: string, ...values: Formula[]): Formula {
  return { type: 'call', name, arguments: values.map((value) => ({ value })) };
}

export function negative(operand: Formula): Formula {
  return { type: 'unary', operator: '-', operand };
}

export function not(operand: Formula): Formula {
  return { type: 'unary', operator: 'not', operand };
}
