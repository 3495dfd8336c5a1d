/** Splits a formula into numbers, names and symbols, reading typographic forms as their plain ones. */
import { InputError } from '../base/errors.js';

export interface Token {
  type: 'number' | 'name' | 'symbol' | 'end';
  /** A symbol's plain spelling, a name without its back-quotes, or a number as JavaScript reads it. */
  text: string;
  /** Where it starts in the formula, from 0. */
  at: number;
}

const SPACE = /[\s\u200b]*/y;
const NUMBER =
  /((?:\d+(?:_\d+)*(?:\.(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*))(?:[eE]([-+−–]?\d+))?(%|\s%(?=\s*(?:[,)\]]|$)))?/y;
/** Most numbers are like this, and need none of the care that the others do. */
const PLAIN_NUMBER = /(?:0|[1-9]\d{0,20})(?:\.\d{1,20})?(?![\w.]|\s?%)/y;
const PLAIN_NAME = /[A-Za-z_][\w.]*(?![\w.\u0080-\uffff])/y;
const SYMBOL = /\*\*|&&|\|\||[<>=!]=|<>|[-+*/^<>=!&|?:,()[\]−–—‐‑×·⋅∗÷≤≥⩽⩾≠∧∨¬]/y;
// Unicode classes are slow to compile, so this one waits until a formula needs it.
const ANY_NAME = '∞|[\\p{L}_][\\p{L}\\p{M}\\p{Nd}_.₀-₉]*';

const SPELLINGS: Record<string, string[]> = {
  '-': ['−', '–', '—', '‐', '‑'],
  '*': ['×', '·', '⋅', '∗'],
  '/': ['÷'],
  '^': ['**'],
  '<=': ['≤', '⩽'],
  '>=': ['≥', '⩾'],
  '!=': ['<>', '≠'],
  and: ['and', '&&', '&', '∧'],
  or: ['or', '||', '|', '∨'],
  not: ['not', '!', '¬'],
};
const PLAIN = new Map(Object.entries(SPELLINGS).flatMap(([plain, forms]) => forms.map((form) => [form, plain])));
const TRUTHS = new Map([
  ['true', '1'],
  ['false', '0'],
]);

/** A fault at one place of a formula, quoted with its surroundings. */
export function faultAt(text: string, at: number, fault: string): InputError {
  const [from, to] = [Math.max(0, at - 30), at + 30];
  const excerpt = `${from > 0 ? '…' : ''}${text.slice(from, to)}${to < text.length ? '…' : ''}`;
  return new InputError(`In "${excerpt.replace(/[^ -~\u00a1-\uffff]/g, ' ')}", at column ${at + 1}: ${fault}`);
}

/** What a sticky pattern matches at `at`; empty where it does not. */
function textAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : '';
}

function strayFault(character: string): string {
  if (character === '%') return '"%" goes straight after a number, as in 5%. For a remainder, write mod(a, b).';
  if (character === ';') return 'separate arguments with commas, and write decimals with a point.';
  if (character === '`') return 'a back-quoted name needs some text and a closing back-quote.';
  if (`"'“”‘’`.includes(character)) return 'put a name with spaces in back-quotes, as in `Loss amount`.';
  return `${JSON.stringify(character)} has no meaning in a formula. Remove it, or put the name in back-quotes.`;
}

function numberText(text: string, at: number, [, digits, exponent = '0', percent]: RegExpExecArray): string {
  if (/^0\d/.test(digits) && /\d,$/.test(text.slice(Math.max(0, at - 2), at))) {
    throw faultAt(text, at - 1, 'a comma cannot be part of a number. Write 1000 or 1_000, and 0.05.');
  }
  // Moving the exponent keeps 7% the same double as 0.07.
  const plain = `${digits.replaceAll('_', '')}e${Number(exponent.replace(/[−–]/, '-')) - (percent ? 2 : 0)}`;
  const value = Number(plain);
  if (!Number.isFinite(value) || (value === 0 && /[1-9]/.test(digits))) {
    throw faultAt(text, at, 'this number is out of range. Keep its size between 1e-308 and 1e308.');
  }
  return plain;
}

function wordToken(word: string, at: number): Token {
  const lower = word.toLowerCase();
  if (PLAIN.has(lower)) return { type: 'symbol', text: lower, at };
  const truth = TRUTHS.get(lower);
  return truth ? { type: 'number', text: truth, at } : { type: 'name', text: word, at };
}

/** Appends what starts at `at`, and gives its length. */
function readToken(text: string, at: number, tokens: Token[]): number {
  const symbol = textAt(SYMBOL, text, at);
  if (symbol) {
    tokens.push({ type: 'symbol', text: PLAIN.get(symbol) ?? symbol, at });
    return symbol.length;
  }
  const plainNumber = textAt(PLAIN_NUMBER, text, at);
  if (plainNumber) {
    tokens.push({ type: 'number', text: plainNumber, at });
    return plainNumber.length;
  }
  NUMBER.lastIndex = at;
  const number = NUMBER.exec(text);
  if (number) {
    tokens.push({ type: 'number', text: numberText(text, at, number), at });
    return number[0].length;
  }
  const word = textAt(PLAIN_NAME, text, at) || textAt(new RegExp(ANY_NAME, 'uy'), text, at);
  if (word) {
    tokens.push(wordToken(word, at));
    return word.length;
  }
  if ('²³'.includes(text[at])) {
    if ('²³'.includes(text[at - 1])) throw faultAt(text, at, 'write this power with "^".');
    tokens.push({ type: 'symbol', text: '^', at }, { type: 'number', text: text[at] === '²' ? '2' : '3', at });
    return 1;
  }
  const close = text[at] === '`' ? text.indexOf('`', at + 1) : -1;
  if (close <= at + 1) throw faultAt(text, at, strayFault(String.fromCodePoint(text.codePointAt(at) ?? 0)));
  tokens.push({ type: 'name', text: text.slice(at + 1, close), at });
  return close + 1 - at;
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; ; at += readToken(text, at, tokens)) {
    at += textAt(SPACE, text, at).length;
    if (at >= text.length) break;
  }
  tokens.push({ type: 'end', text: '', at: text.length });
  return tokens;
}
