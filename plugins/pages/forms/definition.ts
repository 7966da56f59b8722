import type { StandardSchemaV1 } from '@standard-schema/spec';
import { expectObject } from '../../../helpers/index.js';
import { inputSchemaOf } from './json-schema.js';
import type { FormOptions } from './options.js';
import { expectKnown, type Plan, planOf, type Settings } from './plan.js';
import { type Shape, shapeOf } from './shape.js';

/** A form's schema and options, as `defineForm()` returns them. It holds nothing of any request. */
export class FormDefinition<Schema extends StandardSchemaV1 = StandardSchemaV1> {
  /** The schema that validates the form. */
  readonly schema: Schema;
  /** @internal */
  readonly method: 'get' | 'post';
  /** @internal */
  readonly name: string | undefined;
  readonly #shape: Shape;
  readonly #settings: Settings;
  readonly #plan: Plan;

  /** @internal */
  constructor(schema: Schema, options: FormOptions) {
    expectObject(options, 'defineForm(schema, { fields: { … } })');
    expectKnown(Object.keys(options), ['fields', 'order', 'method', 'name'], 'option');
    const { method = 'post', name, ...settings } = options;
    expectKnown([method], ['get', 'post'], 'method');
    this.schema = schema;
    this.method = method;
    this.name = name;
    this.#shape = shapeOf(inputSchemaOf(schema));
    this.#settings = settings;
    this.#plan = planOf('', this.#shape, this.#settings);
  }

  /** @internal The plan for a request, with that request's field options. */
  planWith(fields: Settings['fields']): Plan {
    return fields ? planOf('', this.#shape, this.#settings, { fields }) : this.#plan;
  }
}

/**
 * Defines a form from a zod, valibot or arktype schema. The definition gives the HTML, the browser's constraints, the
 * server's validation and the type of the data. Use it with `this.helpers.form()`.
 *
 * @example
 * export const boatForm = defineForm(z.object({ name: z.string().min(1) }), { fields: { name: { label: 'Boat' } } });
 */
export function defineForm<Schema extends StandardSchemaV1>(
  schema: Schema,
  options: FormOptions<NoInfer<StandardSchemaV1.InferInput<Schema>>> = {},
): FormDefinition<Schema> {
  return new FormDefinition(schema, options);
}
