// A partial quicksort with no branch on a comparison, since in random data half of those would be mispredicted.
const SHORT_BYTES: usize = 8 * 12;

let pivotState: u32 = 1;

/** Scattered pivots keep every order of the input quick, and do not change the outcome. */
function anyEntry(start: usize, end: usize): f64 {
  pivotState = pivotState * 1664525 + 1013904223;
  return load<f64>(start + (((((pivotState as u64) * ((end - start) as u64)) >> 35) as usize) << 3));
}

function pivotOf(start: usize, end: usize): f64 {
  const a = anyEntry(start, end);
  const b = anyEntry(start, end);
  return max(min(a, b), min(max(a, b), anyEntry(start, end)));
}

/** Moves the entries above the pivot, or with `ties` those equal to it, to the front. Gives where they end. */
function partition(start: usize, end: usize, pivot: f64, ties: bool): usize {
  let front = start;
  for (let at = start; at < end; at += 8) {
    const entry = load<f64>(at);
    store<f64>(at, load<f64>(front));
    store<f64>(front, entry);
    front += ((ties ? entry === pivot : entry > pivot) as usize) << 3;
  }
  return front;
}

function sortShort(start: usize, end: usize): void {
  for (let next = start + 8; next < end; next += 8) {
    let carried = v128.load64_zero(next);
    for (let at = start; at < next; at += 8) {
      const entry = v128.load64_zero(at);
      store<f64>(at, f64x2.extract_lane(f64x2.pmax(entry, carried), 0));
      carried = f64x2.pmin(entry, carried);
    }
    store<f64>(next, f64x2.extract_lane(carried, 0));
  }
}

/** Puts the largest doubles of [first, end) in descending order in [first, wanted). */
export function sortLargest(first: usize, end: usize, wanted: usize): void {
  let start = first;
  while (start < wanted && end - start > SHORT_BYTES) {
    const pivot = pivotOf(start, end);
    const above = inline.always(partition(start, end, pivot, false));
    if (above === start) start = inline.always(partition(start, end, pivot, true));
    else {
      sortLargest(start, above, wanted);
      start = above;
    }
  }
  if (start < wanted) sortShort(start, end);
}
