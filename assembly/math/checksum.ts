/**
 * A checksum of a record in memory, a word at a time. Each step is a bijection of the sum, so any
 * change within one word changes the result. A record of zeros sums to zero.
 */
export function checksum<T>(record: T): u32 {
  const ODD: u32 = 0x9e3779b1;
  let sum: u32 = 0;
  for (let at: usize = 0; at < offsetof<T>(); at += 4) {
    sum = rotl<u32>(sum ^ load<u32>(changetype<usize>(record) + at), 13) * ODD;
  }
  return sum;
}
