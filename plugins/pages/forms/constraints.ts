// The browser's constraints never refuse what the schema accepts. Where that is in doubt, the server alone checks.
import type { JsonSchema } from './json-schema.js';
import { browserPattern, compile } from './patterns.js';
import type { Plan } from './plan.js';

type Constraints = Record<string, string | number | undefined>;

/** Whether the schema is known to refuse a blank field. */
export function isRequired({ shape, control, item, choices }: Plan): boolean {
  const { rules, kind, allowed } = shape;
  if (rules.lenient) return false;
  if (control === 'checkbox') return allowed?.includes(false) === false;
  if (item) return (rules.minItems ?? 0) > 0 && !(control === 'file' && shape.optional);
  if (shape.optional || shape.nullable) return false;
  if (choices) return !choices.some(({ value }) => value === '');
  if (kind !== 'text' || (rules.minLength ?? 0) > 0) return true;
  return (
    /^(email|uri|date|time|date-time|uuid)$/.test(rules.format ?? '') || compile(rules.pattern)?.test('') === false
  );
}

function rangeOf(rules: JsonSchema, isWhole: boolean): Constraints {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = rules;
  // Steps count from `min`, so it must be whole too.
  const min = isWhole
    ? Math.max(Math.ceil(minimum), Math.floor(exclusiveMinimum) + 1)
    : Math.max(minimum, exclusiveMinimum);
  const max = isWhole
    ? Math.min(Math.floor(maximum), Math.ceil(exclusiveMaximum) - 1)
    : Math.min(maximum, exclusiveMaximum);
  const stated = (limit: number): number | undefined => (Math.abs(limit) < Number.MAX_SAFE_INTEGER ? limit : undefined);
  return { min: stated(min), max: stated(max), step: isWhole ? 1 : 'any' };
}

function textLimitsOf({ shape: { rules }, control }: Plan, vendor: string): Constraints {
  const { minLength, maxLength, trims } = rules;
  const minlength = (minLength ?? 0) > 1 ? minLength : undefined;
  // `maxlength` counts an emoji as two characters, as these libraries do. JSON Schema and zod count it as one.
  const countsAlike = !trims && (vendor === 'valibot' || vendor === 'arktype');
  if (control === 'textarea') {
    return { minlength, maxlength: trims || maxLength === undefined ? undefined : maxLength * (countsAlike ? 1 : 2) };
  }
  const own = trims || rules.format || control === 'decimal' ? undefined : browserPattern(rules.pattern, rules.flags);
  if (countsAlike || maxLength === undefined) return { minlength, maxlength: maxLength, pattern: own };
  const length = trims ? `\\s*[\\s\\S]{0,${maxLength}}\\s*` : `[\\s\\S]{0,${maxLength}}`;
  return own
    ? { minlength, pattern: `(?=${length}$)${own}` }
    : { minlength, pattern: length, title: `At most ${maxLength} characters` };
}

/** Returns an input's `type`, and the attributes that limit its value. */
export function constraintsOf(plan: Plan, vendor: string): Constraints {
  const { control, shape } = plan;
  const { rules, kind } = plan.item?.shape ?? shape;
  switch (control) {
    case 'number':
      return {
        type: control,
        ...(rules.lenient ? { step: 'any' } : rangeOf(rules, kind === 'integer' || kind === 'bigint')),
      };
    case 'time':
    case 'datetime-local':
      return { type: control, step: 'any' };
    case 'file':
      return { type: control, accept: rules.lenient ? undefined : rules.contentMediaType };
    case 'date':
    case 'color':
    case 'hidden':
    case 'checkbox':
      return { type: control };
    case 'select':
      return {};
    default:
  }
  const limits = rules.lenient || kind !== 'text' ? {} : textLimitsOf(plan, vendor);
  if (control === 'textarea') return { rows: 5, ...limits };
  // A browser's email input refuses letters outside ASCII.
  const isWideEmail = control === 'email' && compile(rules.pattern, 'u')?.test('zoë@example.com');
  if (control === 'decimal' || isWideEmail) return { type: 'text', inputmode: control, ...limits };
  return { type: control, ...limits };
}
