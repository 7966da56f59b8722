import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ForecourtError } from '../../kernel/index.js';

/** Messages by the field's name in the form: `title`, `address[city]`. Those about no one field are under `_form`. */
export type FieldErrors<Input = unknown> = Partial<Record<keyof Input & string, string[]>> &
  Partial<Record<string, string[]>>;

/** The error for input that fails its schema. Its status is 422. */
export class ValidationError extends ForecourtError {
  /** Always `ValidationError`. */
  override name = 'ValidationError';
  /** The messages, by field. */
  readonly errors: FieldErrors;

  constructor(errors: FieldErrors) {
    // A list has the messages of its items too.
    const fields = Object.entries(errors).filter(([field]) => !/\[\d+\]$/.test(field));
    const faults = fields.map(([field, messages]) => `${field}: ${messages?.[0]}`);
    const more = faults.length > 5 ? `; and ${faults.length - 5} more` : '';
    super('INPUT_INVALID', `Correct ${faults.slice(0, 5).join('; ')}${more}`, { status: 422, badInput: true });
    this.errors = errors;
  }
}

export function errorsOf(issues: readonly StandardSchemaV1.Issue[]): FieldErrors {
  const byField = new Map<string, Set<string>>();
  for (const { path = [], message } of issues) {
    const [first = '_form', ...keys] = path.map((key) => String(typeof key === 'object' ? key.key : key));
    const fields = [keys];
    // A group of checkboxes is one field, whichever of its values is wrong.
    if (/^\d+$/.test(keys.at(-1) ?? '')) fields.push(keys.slice(0, -1));
    for (const field of fields.map((it) => first + it.map((key) => `[${key}]`).join(''))) {
      byField.set(field, (byField.get(field) ?? new Set<string>()).add(message));
    }
  }
  return Object.fromEntries([...byField].map(([field, messages]) => [field, [...messages]]));
}
