import { arrayOf, entriesOf } from './arrays.js';
import { float, type Integer, integer, isInteger, parseNumber, type PhpNumber } from './numbers.js';
import { toInt, toNumber, toStr, typeOf } from './values.js';

function operand(value: unknown): PhpNumber {
  const type = typeOf(value);
  if (type === 'array' || type === 'object') throw new TypeError(`Arithmetic does not work on an ${type}`);
  const number = type === 'string' ? parseNumber(toStr(value), true) : toNumber(value);
  if (number === undefined) throw new TypeError('Arithmetic does not work on a string that is not a number');
  return number;
}

type Operation = (left: unknown, right: unknown) => PhpNumber;

function operation(onNumbers: (a: number, b: number) => number, onLarge: (a: bigint, b: bigint) => bigint): Operation {
  return (left, right) => {
    const [a, b] = [operand(left), operand(right)];
    const result = onNumbers(Number(a), Number(b));
    if (!isInteger(a) || !isInteger(b)) return float(result);
    if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(result)) return result + 0;
    const exact = integer(onLarge(BigInt(a as Integer), BigInt(b as Integer)));
    // On overflow, PHP starts again with floats.
    return isInteger(exact) ? exact : result;
  };
}

export const addNumbers = operation(
  (a, b) => a + b,
  (a, b) => a + b,
);
export const subtract = operation(
  (a, b) => a - b,
  (a, b) => a - b,
);
export const multiply = operation(
  (a, b) => a * b,
  (a, b) => a * b,
);

/** On two arrays, `+` adds the keys that the first lacks. */
export function add(left: unknown, right: unknown): unknown {
  if (typeOf(left) !== 'array' || typeOf(right) !== 'array') return addNumbers(left, right);
  const first = new Map(entriesOf(left));
  return arrayOf([...first, ...entriesOf(right).filter(([key]) => !first.has(key))]);
}

export function divide(left: unknown, right: unknown): PhpNumber {
  const [a, b] = [operand(left), operand(right)];
  if (Number(b) === 0) throw new RangeError('Division by zero');
  const isExact = isInteger(a) && isInteger(b) && BigInt(a as Integer) % BigInt(b as Integer) === 0n;
  return isExact ? integer(BigInt(a as Integer) / BigInt(b as Integer)) : float(Number(a) / Number(b));
}

export function modulo(left: unknown, right: unknown): PhpNumber {
  [left, right].forEach(operand);
  const [a, b] = [toInt(left), toInt(right)];
  if (b === 0) throw new RangeError('Modulo by zero');
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : integer(BigInt(a) % BigInt(b));
}

/** The text after "az" is "ba", and after "Z9" it is "AA0". A character that is not a letter or digit ends the carry. */
function nextText(text: string): string {
  const [, start = '', stepped = '', carried = ''] = /^(.*?)([a-yA-Y0-8]?)([zZ9]*)$/s.exec(text) ?? [];
  const wrapped = carried.replace(/./g, (it) => ({ z: 'a', Z: 'A' })[it] ?? '0');
  if (stepped) return start + String.fromCharCode(stepped.charCodeAt(0) + 1) + wrapped;
  return start ? start + wrapped : (/^[aA]/.exec(wrapped)?.[0] ?? '1') + wrapped;
}

/** `$value++` and `$value--`, which leave a boolean alone and have their own rules for null and text. */
export function step(value: unknown, by: 1 | -1): unknown {
  const type = typeOf(value);
  if (type === 'bool' || (type === 'null' && by < 0)) return value;
  if (type !== 'string' || parseNumber(toStr(value)) !== undefined) return addNumbers(value, by);
  return by > 0 ? nextText(toStr(value)) : toStr(value) || -1;
}
