// The ChaCha20 block function (RFC 8439), which turns a stream's name into its starting state. A register holds one
// row of the 4 × 4 words, so four quarter rounds run at once.

function rotate(words: v128, by: i32): v128 {
  return v128.or(i32x4.shl(words, by), i32x4.shr_u(words, 32 - by));
}

/**
 * Writes 64-byte `blocks` of the key stream. `input` holds the key's 8 words, then the first block's number and the
 * nonce's 3 words.
 */
export function keyStream(input: usize, out: usize, blocks: i32): void {
  const constants = i32x4(0x61707865, 0x3320646e, 0x79622d32, 0x6b206574);
  for (let block = 0; block < blocks; block++) {
    const place = i32x4.add(v128.load(input, 32), i32x4(block, 0, 0, 0));
    let a = constants;
    let b = v128.load(input, 0);
    let c = v128.load(input, 16);
    let d = place;
    for (let round = 0; round < 20; round++) {
      a = i32x4.add(a, b);
      d = rotate(v128.xor(d, a), 16);
      c = i32x4.add(c, d);
      b = rotate(v128.xor(b, c), 12);
      a = i32x4.add(a, b);
      d = rotate(v128.xor(d, a), 8);
      c = i32x4.add(c, d);
      b = rotate(v128.xor(b, c), 7);
      // Rounds go by columns and by diagonals in turn, so the rows shift and shift back.
      const isByColumns = (round & 1) === 0;
      b = isByColumns ? i32x4.shuffle(b, b, 1, 2, 3, 0) : i32x4.shuffle(b, b, 3, 0, 1, 2);
      c = i32x4.shuffle(c, c, 2, 3, 0, 1);
      d = isByColumns ? i32x4.shuffle(d, d, 3, 0, 1, 2) : i32x4.shuffle(d, d, 1, 2, 3, 0);
    }
    const at = out + ((block as usize) << 6);
    v128.store(at, i32x4.add(a, constants), 0);
    v128.store(at, i32x4.add(b, v128.load(input, 0)), 16);
    v128.store(at, i32x4.add(c, v128.load(input, 16)), 32);
    v128.store(at, i32x4.add(d, place), 48);
  }
}
