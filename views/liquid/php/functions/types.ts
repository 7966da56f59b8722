import { float, isNumber, parseNumber } from '../numbers.js';
import type { Functions } from '../parameters.js';
import { Markup } from '../../../markup.js';
import { type PhpType, plain, toBool, toFloat, toInt, toStr, typeOf } from '../values.js';

const is =
  (...types: PhpType[]) =>
  (value: unknown): boolean =>
    types.includes(typeOf(value));

export const typeFunctions: Functions = {
  intval: toInt,
  floatval: (value) => float(toFloat(value)),
  doubleval: (value) => float(toFloat(value)),
  strval: (value) => (value instanceof Markup ? value : toStr(value)),
  boolval: toBool,
  is_array: is('array'),
  is_string: is('string'),
  is_int: is('int'),
  is_integer: is('int'),
  is_float: is('float'),
  is_bool: is('bool'),
  is_null: is('null'),
  is_object: is('object'),
  is_scalar: is('bool', 'int', 'float', 'string'),
  is_numeric: (value) =>
    typeOf(value) === 'string' ? parseNumber(toStr(value)) !== undefined : isNumber(plain(value)),
  // Only FILTER_VALIDATE_BOOL gets here.
  filter_var: (value) => /^[ \t\n\r\v]*(1|true|on|yes)[ \t\n\r\v]*$/i.test(toStr(value)),
};
