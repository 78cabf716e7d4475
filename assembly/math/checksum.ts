/**
 * A checksum of a record in memory, eight bytes at a time, in four sums that a processor can run side by
 * side. Each step is a bijection of its sum, so any change within those eight bytes changes the result.
 */
export function checksum<T>(record: T): u64 {
  let at = changetype<usize>(record);
  const end = at + offsetof<T>();
  // prettier-ignore
  let a: u64 = 0, b: u64 = 0, c: u64 = 0, d: u64 = 0;
  for (const last = end - 64; at <= last; at += 64) {
    a = stir(stir(a, load<u64>(at, 0)), load<u64>(at, 32));
    b = stir(stir(b, load<u64>(at, 8)), load<u64>(at, 40));
    c = stir(stir(c, load<u64>(at, 16)), load<u64>(at, 48));
    d = stir(stir(d, load<u64>(at, 24)), load<u64>(at, 56));
  }
  let sum = rotl<u64>(a, 21) + rotl<u64>(b, 14) + rotl<u64>(c, 7) + d;
  for (; at < end; at += 8) sum = stir(sum, load<u64>(at));
  return sum;
}

function stir(sum: u64, word: u64): u64 {
  return rotl<u64>(sum, 13) + word;
}
