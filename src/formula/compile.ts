/** Turns a formula into JavaScript. No text of the tree reaches the code: only numbers, and entries of our own tables. */
import { InputError } from '../base/errors.js';
import { resolveNames } from './names.js';
import { BINARY, functionCalled, misplacedList, negation, selection } from './operations.js';
import type { Formula } from './syntax.js';
import { checkSize } from './tree.js';

const INFIX = new Map([
  ['+', '+'],
  ['-', '-'],
  ['*', '*'],
  ['/', '/'],
  ['^', '**'],
]);

function malformed(): InputError {
  return new InputError('This is not a parsed formula.');
}

function numberCode(value: number): string {
  if (typeof value !== 'number') throw malformed();
  if (!Number.isFinite(value)) return `(${Math.sign(value) || 0}/0)`;
  return Object.is(value, -0) ? '(-0)' : `(${value})`;
}

function inPairs(callee: string, operands: string[]): string {
  if (operands.length === 1) return operands[0];
  const middle = (operands.length + 1) >> 1;
  return `${callee}(${inPairs(callee, operands.slice(0, middle))},${inPairs(callee, operands.slice(middle))})`;
}

/** A JavaScript expression for the formula's value. It needs no global but `Math`, and is safe on a forged tree. */
export function formulaCode(formula: Formula, codeOfName: (name: string) => string): string {
  const code = (node: Formula): string => {
    switch (node.type) {
      case 'number':
        return numberCode(node.value);
      case 'name':
        return `(${codeOfName(node.name)})`;
      case 'unary':
        return node.operator === '-' ? `(-${code(node.operand)})` : `(${negation})(${code(node.operand)})`;
      case 'binary': {
        const infix = INFIX.get(node.operator);
        if (infix) return `(${code(node.left)}${infix}${code(node.right)})`;
        const operation = BINARY.get(node.operator);
        if (!operation) throw malformed();
        return `(${operation})(${code(node.left)},${code(node.right)})`;
      }
      case 'conditional':
        return `(${selection})(${code(node.test)},${code(node.whenTrue)},${code(node.whenFalse)})`;
      case 'call': {
        const { apply, arity, native } = functionCalled(node.name, node.arguments);
        const callee = native ? `Math.${apply.name}` : `(${apply})`;
        const operands = node.arguments.map(({ value }) => code(value));
        return arity[1] === Infinity ? inPairs(callee, operands) : `${callee}(${operands.join(',')})`;
      }
      case 'list':
        throw misplacedList();
      default:
        throw malformed();
    }
  };
  checkSize(formula);
  return code(formula);
}

/** The formula as a function of the values of `names`, in their order. */
export function compileFormula(formula: Formula, names: readonly string[]): (values: ArrayLike<number>) => number {
  checkSize(formula);
  const positions = new Map(names.map((name, position) => [name, position]));
  const code = formulaCode(resolveNames(formula, names, new Map()), (name) => `values[${positions.get(name)}]`);
  return new Function('values', `return ${code};`) as (values: ArrayLike<number>) => number;
}
