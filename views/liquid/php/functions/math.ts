import { multiply } from '../arithmetic.js';
import { valuesOf } from '../arrays.js';
import { compare } from '../compare.js';
import { fixed, float, integer, isInteger, type PhpNumber, round } from '../numbers.js';
import { array, ensure, type Functions, int, number, requireSupport, text, wideInt } from '../parameters.js';
import { isSet } from '../values.js';

const real = (value: unknown): number => Number(number(value));

/** The first of the values that no later one replaces. */
function extreme(args: unknown[], replaces: (value: unknown, best: unknown) => boolean): unknown {
  const values = args.length === 1 ? valuesOf(array(args[0])) : args;
  ensure(values.length > 0, 'the array must not be empty');
  return values.reduce((best, value) => (replaces(value, best) ? value : best));
}

/** Squares and multiplies, and goes on with floats from the step that overflows, as PHP does. */
function power(base: PhpNumber, exponent: PhpNumber): PhpNumber {
  let times = Number(exponent);
  if (!isInteger(base) || !isInteger(exponent) || times < 0) return floatPower(Number(base), times);
  let [result, factor]: [PhpNumber, PhpNumber] = [1, base];
  while (times > 0) {
    if (times % 2 === 1) [result, times] = [multiply(result, factor), times - 1];
    else [factor, times] = [multiply(factor, factor), times / 2];
    if (!isInteger(result) || !isInteger(factor)) return multiply(result, floatPower(Number(factor), times));
  }
  return result;
}

/** JavaScript's `**` may be out in the last bit, so whole powers are worked out exactly. */
function floatPower(number: number, times: number): PhpNumber {
  const rough = number === 1 ? 1 : number ** times;
  const isInRange = Number.isFinite(rough) && Math.abs(rough) > 1e-300 && Math.abs(times) < 1100;
  if (!isInRange || !Number.isInteger(times) || times === 0) return float(rough);
  let [whole, divisor] = [number, 1n];
  while (!Number.isInteger(whole)) [whole, divisor] = [whole * 2, divisor * 2n];
  const [above, below] = times > 0 ? [BigInt(whole), divisor] : [divisor, BigInt(whole)];
  const count = BigInt(Math.abs(times));
  return float(Number(`${(above ** count * 10n ** 400n) / below ** count}e-400`));
}

export const mathFunctions: Functions = {
  abs(value) {
    const given = number(value);
    return isInteger(given) ? multiply(given, Number(given) < 0 ? -1 : 1) : float(Math.abs(Number(given)));
  },
  ceil: (value) => float(Math.ceil(real(value))),
  floor: (value) => float(Math.floor(real(value))),
  round: (value, places = 0) => float(round(real(value), int(places))),
  sqrt: (value) => float(Math.sqrt(real(value))),
  fmod: (left, right) => float(real(left) % real(right)),
  intdiv(left, right) {
    const [a, b] = [wideInt(left), wideInt(right)];
    ensure(b !== 0, 'Division by zero');
    return integer(BigInt(a) / BigInt(b));
  },
  pow: (base, exponent) => power(multiply(base, 1), multiply(exponent, 1)),
  min: (...args) => extreme(args, (value, best) => compare(value, best) < 0),
  max: (...args) => extreme(args, (value, best) => compare(best, value) < 0),
  number_format(value, places = 0, point, separator) {
    const decimals = Math.max(int(places), 0);
    const [rounded, mark, gap] = [
      round(real(value), decimals),
      isSet(point) ? text(point) : '.',
      isSet(separator) ? text(separator) : ',',
    ];
    requireSupport(Number.isFinite(rounded) && decimals <= 53, 'number_format of INF or NAN, or with over 53 decimals');
    const [whole = '', fraction] = fixed(Math.abs(rounded), decimals).split('.');
    return (rounded < 0 ? '-' : '') + whole.replace(/\B(?=(\d{3})+$)/g, () => gap) + (fraction ? mark + fraction : '');
  },
};
