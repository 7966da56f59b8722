// PHP's integers and floats. A safe integer is an integer, as is a bigint. Any other number is a float.
import { Drop } from 'liquidjs';

/** A float with no fraction, which would otherwise pass for an integer. Helpers and other filters get its number. */
export class WholeFloat extends Drop {
  readonly #value: number;

  constructor(value: number) {
    super();
    this.#value = value;
  }

  override valueOf(): number {
    return this.#value;
  }

  toJSON(): number {
    return this.#value;
  }
}

export type Integer = number | bigint;
export type PhpNumber = Integer | WholeFloat;

export const isInteger = (value: unknown): boolean => Number.isSafeInteger(value) || typeof value === 'bigint';
export const isNumber = (value: unknown): value is PhpNumber =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof WholeFloat;
export const float = (value: number): PhpNumber => (Number.isSafeInteger(value) ? new WholeFloat(value) : value);

/** An integer that overflows 64 bits becomes a float. */
export function integer(value: bigint): Integer {
  const number = Number(value);
  return Number.isSafeInteger(number) || BigInt.asIntN(64, value) !== value ? number : value;
}

/** Drops a float's fraction. One that is too large wraps around. */
export function truncate(value: PhpNumber): Integer {
  if (typeof value === 'bigint') return value;
  const whole = Math.trunc(Number(value)) + 0;
  if (Number.isSafeInteger(whole)) return whole;
  return Number.isFinite(whole) ? integer(BigInt.asIntN(64, BigInt(whole))) : 0;
}

const numeric = /^[ \t-\r]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[ \t-\r]*/i;

/** Reads a numeric string, or with `allowRest` the number that a string starts with. */
export function parseNumber(text: string, allowRest = false): PhpNumber | undefined {
  const [match, digits] = numeric.exec(text) ?? [];
  if (!digits || (!allowRest && match !== text)) return undefined;
  const number = Number(digits);
  if (/[.e]/i.test(digits)) return float(number);
  if (Number.isSafeInteger(number)) return number + 0;
  return Math.abs(number) < 1e19 ? integer(BigInt(digits)) : number;
}

/** Whether the digits after `kept` are exactly a half, and the last one kept is even. JavaScript would round those up. */
const staysEven = (digits: string, kept: number): boolean => /^[02468]\.?50*$/.test(digits.slice(kept - 1));

/** A magnitude's leading digits and its power of ten. Without a `count`, as few digits as identify the float. */
export function digitsOf(magnitude: number, count?: number): [digits: string, exponent: number] {
  let text = magnitude.toExponential(count && count - 1);
  if (count && magnitude.toExponential(count).includes('5e')) {
    const exact = magnitude.toExponential(100);
    if (staysEven(exact.replace(/\.|e.*/g, ''), count)) text = exact;
  }
  const [mantissa = '', exponent] = text.split('e');
  return [mantissa.replace('.', '').slice(0, count), Number(exponent)];
}

/** A magnitude with a number of decimals, up to 53. */
export function fixed(magnitude: number, decimals: number): string {
  if (magnitude >= 1e21) return BigInt(magnitude).toString() + (0).toFixed(decimals).slice(1);
  const exact = magnitude.toFixed(100);
  const kept = exact.indexOf('.') + (decimals && decimals + 1);
  return staysEven(exact, kept) ? exact.slice(0, kept) : magnitude.toFixed(decimals);
}

/** A float as `echo` prints it, with 14 digits, or in full as `var_export` and `json_encode` do. */
export function floatText(value: number, isFull = false): string {
  if (Number.isNaN(value)) return 'NAN';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  if (!Number.isFinite(value)) return `${sign}INF`;
  if (value === 0) return `${sign}0`;
  const [padded, exponent] = digitsOf(Math.abs(value), isFull ? undefined : 14);
  const digits = padded.replace(/0+$/, '');
  if (exponent < -4 || exponent >= (isFull ? 17 : 14))
    return `${sign}${digits.charAt(0)}.${digits.slice(1) || '0'}E${exponent < 0 ? '' : '+'}${exponent}`;
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  const fraction = digits.slice(exponent + 1);
  return sign + digits.slice(0, exponent + 1).padEnd(exponent + 1, '0') + (fraction && `.${fraction}`);
}

/** Rounds half away from zero, after rounding to 15 digits, so that 1.005 counts as the half that it was meant to be. */
export function round(value: number, places: number): number {
  const factor = Number(`1e${Math.min(Math.abs(places), 308)}`);
  const scaled = Math.abs(places < 0 ? value / factor : value * factor);
  if (!(scaled < 1e15)) return value;
  const whole = Math.sign(value) * Math.round(scaled < 1e14 ? Number(scaled.toPrecision(15)) : scaled);
  return places < 0 ? whole * factor : whole / factor;
}
