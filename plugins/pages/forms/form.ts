import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldErrors } from '../../../helpers/index.js';
import { type FieldContext, fieldOf, type FormField } from './fields.js';
import type { Plan } from './plan.js';

/** What a form has, whether or not it is valid. */
interface FormMembers<Input> {
  /** Whether this request sent the form. */
  readonly sent: boolean;
  /** What the controls show: what was sent, or else the initial values. It has no passwords or files. */
  readonly values: Partial<Record<keyof Input & string, unknown>>;
  /** The translated messages by field name. Messages about the whole form are under `_form`. */
  readonly errors: FieldErrors<Input>;
  /** The fields by name, for `{% form_field %}`. */
  readonly fields: { readonly [Key in keyof Input & string]: FormField };
  /** The id of the form, which starts the ids of its fields. */
  readonly id: string;
  /** The name that the definition gave the form. */
  readonly name: string | null;
  /** The `method` of the form element. */
  readonly method: 'get' | 'post';
  /** The `enctype` that the form element needs. */
  readonly enctype: string;
  /**
   * Adds an error that the schema could not know of, such as a taken name. The form becomes invalid and the status
   * 422. In the JSON and XML contexts it throws a `ValidationError`.
   */
  addError(field: (keyof Input & string) | '_form' | `${keyof Input & string}[${string}]`, message: string): void;
}

/** One request's form, as `helpers.form()` returns it. `data` is the schema's output if the form is `valid`. */
export type Form<Schema extends StandardSchemaV1 = StandardSchemaV1> = FormMembers<
  StandardSchemaV1.InferInput<Schema>
> &
  (
    | { readonly valid: true; readonly data: StandardSchemaV1.InferOutput<Schema> }
    | { readonly valid: false; readonly data?: undefined }
  );

interface Setup extends Omit<FieldContext, 'errors'> {
  readonly plan: Plan;
  readonly name: string | undefined;
  readonly method: 'get' | 'post';
  readonly sent: boolean;
  readonly values: unknown;
  readonly onErrors: (errors: FieldErrors) => void;
}

function hasFile({ control, members, item }: Plan): boolean {
  return control === 'file' || [...(members?.values() ?? (item ? [item] : []))].some(hasFile);
}

/** The object behind `Form`. */
export class RequestForm {
  valid = false;
  data: unknown;
  errors: FieldErrors = {};
  readonly sent: boolean;
  readonly values: unknown;
  readonly id: string;
  readonly name: string | null;
  readonly method: 'get' | 'post';
  readonly enctype: string;
  readonly #setup: Setup;
  readonly #errors = new Map<string, string[]>();
  #fields: FormField['fields'] | undefined;

  constructor(setup: Setup) {
    this.#setup = setup;
    this.sent = setup.sent;
    this.values = setup.values;
    this.id = setup.id;
    this.name = setup.name ?? null;
    this.method = setup.method;
    this.enctype = hasFile(setup.plan) ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  }

  /** Built on first use, since a valid form is seldom shown. */
  get fields(): FormField['fields'] {
    return (this.#fields ??= fieldOf(this.#setup.plan, '', this.values, {
      ...this.#setup,
      errors: this.#errors,
    }).fields);
  }

  accept(data: unknown): void {
    this.valid = true;
    this.data = data;
  }

  reject(messages: readonly (readonly [name: string, message: string])[]): void {
    for (const [name, message] of messages) {
      const text = this.#setup.translate(message);
      // As in helpers.validate(), an error in `tags[2]` is also listed under `tags`.
      for (const field of [name, name.replace(/\[\d+\]$/, '')]) {
        const known = this.#errors.get(field) ?? [];
        if (!known.includes(text)) this.#errors.set(field, [...known, text]);
      }
    }
    this.valid = false;
    this.data = undefined;
    this.errors = Object.fromEntries(this.#errors);
    this.#fields = undefined;
    this.#setup.onErrors(this.errors);
  }

  addError(field: string, message: string): void {
    this.reject([[field, message]]);
  }

  /** Leaves out `data`, which may hold a password. */
  toJSON(): object {
    return { valid: this.valid, values: this.values, errors: this.errors };
  }
}
