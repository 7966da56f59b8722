import { valuesOf } from '../arrays.js';
import { fromBytes, toBytes } from '../bytes.js';
import { digitsOf, fixed } from '../numbers.js';
import { array, bytes, type Call, ensure, type Functions, requireSupport } from '../parameters.js';
import { conversion } from '../supports.js';
import { toFloat, toInt, toStr } from '../values.js';

const bases: Record<string, number> = { u: 10, b: 2, o: 8, x: 16, X: 16 };

function floatDigits(value: number, letter: string, precision = 6): string {
  requireSupport(Number.isFinite(value) && precision <= 53, 'sprintf of INF or NAN, or with over 53 decimals');
  const sign = value < 0 ? '-' : '';
  if (letter === 'f' || letter === 'F') return sign + fixed(Math.abs(value), precision);
  const [digits, exponent] = digitsOf(Math.abs(value), precision + 1);
  return `${sign}${digits.charAt(0)}${precision ? '.' : ''}${digits.slice(1)}${letter}${exponent < 0 ? '' : '+'}${exponent}`;
}

function convert(value: unknown, letter: string, precision: number | undefined): string {
  if (letter === 's') return toBytes(toStr(value)).slice(0, precision);
  if (letter === 'd') return toInt(value).toString();
  if (/[eEfF]/.test(letter)) return floatDigits(toFloat(value), letter, precision);
  ensure(letter in bases, `"%${letter}" is not a conversion`);
  requireSupport(precision === undefined, `a precision for "%${letter}"`);
  const digits = BigInt.asUintN(64, BigInt(toInt(value))).toString(bases[letter]);
  return letter === 'X' ? digits.toUpperCase() : digits;
}

function sprintf({ context }: Call, format: unknown, values: unknown[]): string {
  let [next, size] = [0, 0];
  const print = (whole: string, ...parts: (string | undefined)[]): string => {
    if (whole === '%%') return '%';
    const [position, flags = '', width, precision, letter = ''] = parts;
    const at = position ? Number(position) - 1 : next++;
    ensure(at >= 0 && at < values.length, 'the format needs more values');
    if (letter === 'c') return String.fromCharCode(Number(BigInt.asUintN(8, BigInt(toInt(values[at])))));
    requireSupport(precision !== '', 'a point without a precision');

    const given: string[] = flags.match(/'?./gs) ?? [];
    const padding = given.findLast((it) => it !== '-' && it !== '+')?.at(-1) ?? ' ';
    const isSigned = /[deEfF]/.test(letter);
    let text = convert(values[at], letter, precision ? Number(precision) : undefined);
    if (isSigned && given.includes('+') && !text.startsWith('-')) text = `+${text}`;
    const length = Number(width);
    context.memoryLimit.check((size += length + text.length));
    if (given.includes('-')) return text.padEnd(length, padding === '0' && /[du]/.test(letter) ? ' ' : padding);
    const sign = isSigned && padding === '0' && /^[+-]/.test(text) ? text.charAt(0) : '';
    return sign + text.slice(sign.length).padStart(length - sign.length, padding);
  };
  return fromBytes(bytes(format).replace(conversion, print));
}

export const sprintfFunctions: Functions = {
  sprintf(format, ...values) {
    return sprintf(this, format, values);
  },
  vsprintf(format, values) {
    return sprintf(this, format, valuesOf(array(values)));
  },
};
