import { entriesOf } from './arrays.js';
import { toBytes } from './bytes.js';
import { isInteger, isNumber, parseNumber, type PhpNumber } from './numbers.js';
import { isArray, plain, toBool, toStr, typeOf } from './values.js';
import { Unsupported } from './unsupported.js';

/** Values that cannot be ordered, such as NAN, count as greater from either side. */
const order = <Type>(left: Type, right: Type): number => (left < right ? -1 : left === right ? 0 : 1);

function compareNumbers(left: PhpNumber, right: PhpNumber): number {
  if (isInteger(left) && isInteger(right)) return order(BigInt(left as number), BigInt(right as number));
  return order(Number(left), Number(right));
}

function compareArrays(left: object, right: object): number {
  const [entries, others] = [entriesOf(left), new Map(entriesOf(right))];
  if (entries.length !== others.size) return order(entries.length, others.size);
  for (const [key, value] of entries) {
    const result = others.has(key) ? compare(value, others.get(key)) : 1;
    if (result !== 0) return result;
  }
  return 0;
}

/** Whether a string's digits are too many for its number to tell it from another. */
const overflows = (value: unknown, number: PhpNumber): boolean =>
  typeof value === 'string' && !isInteger(number) && (!/[.e]/i.test(value) || !Number.isFinite(Number(number)));

/** PHP 8's `<=>`. */
export function compare(first: unknown, second: unknown): number {
  if (typeof first === 'number' && typeof second === 'number') return order(first, second);
  const [left, right] = [plain(first), plain(second)];
  if (left === right) return 0;
  if (left === null && typeof right === 'string') return right === '' ? 0 : -1;
  if (right === null && typeof left === 'string') return left === '' ? 0 : 1;
  if (left === null || right === null || typeof left === 'boolean' || typeof right === 'boolean')
    return order(toBool(left), toBool(right));
  if (isArray(left)) return isArray(right) ? compareArrays(left, right) : 1;
  if (isArray(right)) return -1;

  if (typeOf(left) === 'object' || typeOf(right) === 'object') {
    if (typeof left === 'string' || typeof right === 'string') return compare(toStr(left), toStr(right));
    throw new Unsupported('a comparison of an object with a number or another object');
  }
  const [a, b] = [left, right].map((it) => (isNumber(it) ? it : parseNumber(it as string)));
  if (a !== undefined && b !== undefined) {
    const result = compareNumbers(a, b);
    if (result !== 0 || !overflows(left, a) || !overflows(right, b)) return result;
  }
  return Number.isNaN(left) || Number.isNaN(right) ? 1 : order(toBytes(toStr(left)), toBytes(toStr(right)));
}

/** PHP's `===`. */
export function isIdentical(first: unknown, second: unknown): boolean {
  const [left, right] = [plain(first), plain(second)];
  if (typeOf(left) !== typeOf(right)) return false;
  if (isNumber(left)) return compareNumbers(left, right as PhpNumber) === 0;
  if (!isArray(left)) return left === right;
  const [entries, others] = [entriesOf(left), entriesOf(right)];
  return (
    entries.length === others.length &&
    entries.every(([key, value], at) => key === others[at]?.[0] && isIdentical(value, others[at][1]))
  );
}
