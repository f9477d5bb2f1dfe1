/** Writes columns of whole numbers as zigzag varints, as Avro does, but without a call to avsc for each number. */

type Numbers = Int32Array | Float64Array;

/** Eight bytes hold any whole number below 2^52. */
const MOST_BYTES = 8;

export function packVarints(numbers: Numbers): Buffer {
  const bytes = Buffer.allocUnsafe(MOST_BYTES * numbers.length);
  let end = 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i]!;
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[end++] = (rest & 127) | 128;
    bytes[end++] = rest;
  }
  return bytes.subarray(0, end);
}

/** Throws unless the bytes hold exactly `count` numbers. */
export function unpackVarints(bytes: Uint8Array, count: number): Float64Array {
  const numbers = new Float64Array(Math.min(count, bytes.length));
  let at = 0;
  for (let i = 0; i < numbers.length; i++) {
    const negative = bytes[at]! & 1;
    let zigzag = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes[at++]!;
      zigzag += (byte & 127) * weight;
    }
    numbers[i] = negative ? -(zigzag + 1) / 2 : zigzag / 2;
  }
  if (at !== bytes.length || numbers.length !== count) throw new RangeError("a column has the wrong length");
  return numbers;
}
