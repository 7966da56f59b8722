import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ForecourtError, type Params } from '../../kernel/index.js';
import { expectObject, isPlainObject } from '../arguments.js';
import { ActionHelper } from './action-helper.js';
import { errorsOf, type FieldErrors, ValidationError } from './validation-error.js';

export interface ValidateOptions {
  /** By default the query of a GET or HEAD, and otherwise the body. `params` has the route's as well. */
  from?: 'body' | 'query' | 'params';
  /** Leaves out fields that are empty text, as a form sends for those that nobody filled in. */
  omitEmpty?: boolean;
}

/** The result of `helpers.validate()`: the converted `data` if the input is `valid`, and otherwise its `errors`. */
export type Validated<Schema extends StandardSchemaV1, Input = StandardSchemaV1.InferInput<Schema>> = {
  /** What was sent, unconverted and without files, to show in the form again. */
  readonly values: Partial<Record<keyof Input & string, unknown>>;
  readonly errors: FieldErrors<Input>;
} & (
  | { readonly valid: true; readonly data: StandardSchemaV1.InferOutput<Schema> }
  | { readonly valid: false; readonly data?: undefined }
);

/** What this helper needs of the input plugin. */
interface WithUploads {
  readonly uploads?: { readonly fields: Params | undefined };
}

const isFields = (value: unknown): value is Params =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Blob);

/** Copies input into ordinary objects, since some schema libraries reject objects with no prototype. */
function copy(value: unknown, omitEmpty: boolean): unknown {
  const isKept = (item: unknown): boolean => !omitEmpty || item !== '';
  // Items keep their places, as two lists may be the columns of one table.
  if (Array.isArray(value)) return value.map((item) => (isKept(item) ? copy(item, omitEmpty) : undefined));
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([key, item]) => key !== '_method' && isKept(item));
  return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, omitEmpty)]));
}

/** Checks the request's input against any Standard Schema. */
export class Validate extends ActionHelper {
  /** Validates the input, and returns its data or its errors. */
  async direct<Schema extends StandardSchemaV1>(
    schema: Schema,
    options: ValidateOptions = {},
  ): Promise<Validated<Schema>> {
    expectObject(options, "validate(schema, { from: 'query' })");
    const { request } = this;
    const { from = request.method === 'GET' || request.method === 'HEAD' ? 'query' : 'body', omitEmpty = false } =
      options;
    if (
      typeof (schema as Schema | undefined)?.['~standard']?.validate !== 'function' ||
      !/^(body|query|params)$/.test(from)
    ) {
      const message =
        'validate() takes a Standard Schema, such as z.object({ … }), and reads from body, query or params.';
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    if (from === 'body' && request.body === undefined && this.#hasOtherBody) {
      const message =
        'The body is of a type that this address does not read. Send a form, or JSON as application/json.';
      throw new ForecourtError('BODY_UNSUPPORTED', message, { status: 415, badInput: true });
    }
    const sent = request[from] ?? {};
    const withFiles = from === 'body' ? (this.exchange as WithUploads).uploads?.fields : undefined;
    const result = await schema['~standard'].validate(copy(withFiles ?? sent, omitEmpty));
    const values = (isFields(sent) ? sent : {}) as Validated<Schema>['values'];
    if (result.issues) return { valid: false, values, errors: errorsOf(result.issues) };
    return { valid: true, data: result.value, values, errors: {} };
  }

  get #hasOtherBody(): boolean {
    const { ctx } = this.exchange;
    return ctx.request.length !== 0 && ctx.is('urlencoded', 'json', '+json') === false;
  }

  /** Returns the validated data, or throws a 422. In the JSON and XML contexts, the response lists the errors. */
  async require<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: ValidateOptions,
  ): Promise<StandardSchemaV1.InferOutput<Schema>> {
    const result = await this.direct(schema, options);
    if (result.valid) return result.data;
    throw new ValidationError(result.errors);
  }
}
