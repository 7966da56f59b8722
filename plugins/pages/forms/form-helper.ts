import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ActionHelper, expectObject, type FieldErrors, ValidationError } from '../../../helpers/index.js';
import { ForecourtError } from '../../../kernel/index.js';
import type { View } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import { FormDefinition } from './definition.js';
import { idOf } from './fields.js';
import { type Form, RequestForm } from './form.js';
import { messagesOf } from './messages.js';
import type { FormRequestOptions } from './options.js';
import { expectKnown, type Plan } from './plan.js';
import { Reader } from './reader.js';
import { isContainer, memberOf, shownValue } from './values.js';

/** The form ids in use, by the view of the whole page, which embedded actions share. */
const idsByPage = new WeakMap<object, Set<string>>();

const pageOf = (view: View): View => (view.parent ? pageOf(view.parent) : view);

/** The `form` action helper, which reads and validates a form from `defineForm()`. */
export class FormHelper extends ActionHelper {
  static override readonly replaceable = true;

  /**
   * Returns this request's form. A form that was sent with errors sets the status to 422, or in the JSON and XML
   * contexts throws a `ValidationError`.
   */
  async direct<Schema extends StandardSchemaV1>(
    definition: FormDefinition<Schema>,
    options: FormRequestOptions<NoInfer<StandardSchemaV1.InferInput<Schema>>> = {},
  ): Promise<Form<Schema>> {
    if (!((definition as unknown) instanceof FormDefinition)) {
      throw new ForecourtError('ARGUMENT_INVALID', 'helpers.form() takes a definition. Pass it defineForm(schema).');
    }
    expectObject(options, 'form(definition, { values: row })');
    expectKnown(Object.keys(options), ['values', 'fields'], 'option');
    const { name, method, schema } = definition;
    const plan = definition.planWith(options.fields);
    const input = this.#inputOf(definition, plan);
    const isJson = method === 'post' && Boolean(this.exchange.ctx.is('json', '+json'));
    const reader = new Reader(isJson);
    const candidate = input === undefined ? undefined : reader.members(plan, input);
    const showsInput = input !== undefined && !reader.isTooLarge;
    const form = new RequestForm({
      plan,
      name,
      method,
      id: this.#newId(idOf(name ?? 'form')),
      vendor: schema['~standard'].vendor,
      sent: input !== undefined,
      values: showsInput
        ? shownValue(plan, input, isJson ? 'json' : 'form')
        : shownValue(plan, options.values, 'initial'),
      translate: (text) => this.#translate(text),
      onErrors: (errors) => this.#fail(errors),
    });
    if (input !== undefined && (!isContainer(input) || Array.isArray(input))) {
      form.addError('_form', 'Send the fields as an object.');
    } else if (candidate) {
      const result = await schema['~standard'].validate(candidate);
      if (result.issues || reader.faults.size > 0) form.reject(messagesOf(reader, result.issues ?? []));
      else form.accept(result.value);
    }
    return form as unknown as Form<Schema>;
  }

  /** Returns what was sent for this form, or `undefined` if this request did not send it. */
  #inputOf({ method, name }: FormDefinition, plan: Plan): unknown {
    const input = method === 'get' ? this.request.query : this.#body();
    const named = memberOf(input, '_form');
    if (named !== undefined) return named === name ? input : undefined;
    if (method === 'post') return input;
    return [...(plan.members?.keys() ?? [])].some((key) => memberOf(input, key) !== undefined) ? input : undefined;
  }

  #body(): unknown {
    const { request, exchange } = this;
    if (/^(GET|HEAD|OPTIONS)$/.test(request.method)) return undefined;
    const body = ('uploads' in exchange ? exchange.uploads.fields : undefined) ?? request.body;
    if (body !== undefined) return body;
    const { ctx } = exchange;
    if (ctx.request.length === 0 || ctx.is('urlencoded', 'json', '+json') !== false) return {};
    const message = 'The body is of a type that this address does not read. Send a form, or JSON as application/json.';
    throw new ForecourtError('BODY_UNSUPPORTED', message, { status: 415, badInput: true });
  }

  #newId(base: string): string {
    const page = 'view' in this.exchange ? pageOf(this.exchange.view) : this;
    const taken = idsByPage.get(page) ?? new Set<string>();
    let id = base;
    for (let count = 2; taken.has(id); count++) id = `${base}${count}`;
    idsByPage.set(page, taken.add(id));
    return id;
  }

  #translate(text: string): string {
    const translator = optionalService(this.exchange.services, 'translator');
    return translator ? translator.translate(text, translator.localeFor({}, this.exchange)) : text;
  }

  #fail(errors: FieldErrors): void {
    const { exchange } = this;
    const context = 'contextSwitch' in exchange ? exchange.contextSwitch.current : undefined;
    // A client of these formats has no form to see again, and expects the format's error document.
    if (context !== undefined && exchange.services.responseContexts.get(context).fail)
      throw new ValidationError(errors);
    this.response.status = 422;
  }
}
