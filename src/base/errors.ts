/** Where in the user's input a fault lies. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  /** A field or flag, such as `terms[2].count` or `--precision`. */
  field?: string;
}

function describePlace({ file, line, column, field }: Place): string {
  const position = [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined);
  return [position.join(':'), field].filter(Boolean).join(': ');
}

/** The input is at fault. The message names the place, what is wrong and the cure. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The message without its place. */
  readonly fault: string;
  readonly place: Place;

  constructor(fault: string, place: Place = {}) {
    const where = describePlace(place);
    super(where ? `${where}: ${fault}` : fault);
    this.fault = fault;
    this.place = place;
  }

  /** The same fault at `place`, unless it already names a file of its own. */
  at(place: Place): InputError {
    return this.place.file === undefined ? moved(this, place) : this;
  }
}

/** Outside the class, since a bundler renames a class that names itself, and Node prints that name. */
function moved({ fault, place }: InputError, to: Place): InputError {
  return new InputError(fault, { ...place, ...to });
}
