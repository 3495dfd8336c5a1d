/** Between commas, an unquoted 1,5 or 1,250 becomes two cells. A column with nothing else in it hides the extra one. */
import { isFilled, isNumber, isWord, mostAre, type Row } from './cells.js';

const REMARKS = /comment|note|remark|memo|bemerkung|kommentar|anmerkung|notiz|remarque|opmerking|observa/i;

/** Whether this cell and the next could be one number that the separator has cut in two. */
export function mayBeSplit({ cells }: Row, column: number, separator: string | undefined): boolean {
  return /^\d/.test(`${cells[column + 1]}`) && isNumber(`${cells[column]}${separator}${cells[column + 1]}`);
}

/** Two digits each, from 0x to more than a month, a day or a minute could be. */
function areCents(rows: readonly Row[], column: number): boolean {
  const some = (pattern: RegExp): boolean => rows.some(({ cells }) => pattern.test(`${cells[column]}`));
  return rows.every(({ cells }) => /^\d\d$/.test(`${cells[column]}`)) && some(/^0/) && some(/^[6-9]/);
}

/** Every number in the next column could be the end of one in this, and it does not look like a column of its own. */
function spillIntoNext(rows: readonly Row[], names: readonly string[], column: number): Row | undefined {
  const next = column + 1;
  const split: Row[] = [];
  for (const row of rows) {
    if (!isNumber(row.cells[next])) continue;
    if (!mayBeSplit(row, column, ',')) return undefined;
    split.push(row);
  }
  const isRagged = rows.some(({ cells }) => cells.length === next && isNumber(cells[column]));
  const isSparse = mostAre(rows, ({ cells }) => !isFilled(cells[next]) || isWord(cells[next]));
  return isRagged || isSparse || REMARKS.test(names[next] ?? '') || areCents(split, next) ? split[0] : undefined;
}

export interface Spill {
  row: Row;
  /** The column with the first part of the number. */
  column: number;
}

/** A row with one cell more than those around it, which has pushed an empty last cell beyond the header. */
function spillPastHeader(rows: readonly Row[], width: number, column: number): Spill | undefined {
  if (!rows.some(({ cells }) => cells.length === width)) return undefined;
  const long = rows.filter(({ cells }) => cells.length > width);
  for (let at = column; at >= 0 && long.length > 0; at--) {
    if (long.every((row) => mayBeSplit(row, at, ','))) return { row: long[0], column: at };
  }
  return undefined;
}

/** The first sign that a split number has changed `column`. `isNextUsed` says that the column after it is meant to hold numbers. */
export function findSpill(
  { rows, names, width }: { rows: readonly Row[]; names: readonly string[]; width: number },
  column: number,
  isNextUsed: boolean,
): Spill | undefined {
  const row = isNextUsed ? undefined : spillIntoNext(rows, names, column);
  return row ? { row, column } : spillPastHeader(rows, width, column);
}
