import { type Attributes, lines, ViewHelper } from '../../../helpers/index.js';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { Markup, renderStandalone, toText } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import type { Translator } from '../locale/index.js';
import { attributesOf, choicesOf, controlOf, describedBy, input } from './controls.js';
import { allFields, type FormField } from './fields.js';
import { RequestForm } from './form.js';

function expectForm(form: unknown, tag: string): RequestForm {
  if (form instanceof RequestForm) return form;
  const message = `{% ${tag} %} takes what helpers.form() returns. Await that in the action, and return it as a variable.`;
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** The base class of the helpers that print a form's parts. */
abstract class FormPrinter extends ViewHelper {
  static override readonly replaceable = true;

  readonly #translator: Translator | undefined;

  constructor(services: Services) {
    super();
    this.#translator = optionalService(services, 'translator');
  }

  /** @internal */
  protected translate(text: string): string {
    const { exchange, setting } = this.view;
    return this.#translator?.translate(text, setting.locale ?? this.#translator.localeFor({}, exchange)) ?? text;
  }

  /** @internal Renders the application's template of this name, or else the built-in one, whatever the engine. */
  protected async template(name: string, variables: object): Promise<Markup> {
    const own = `partials/forms/${name}`;
    if (this.view.locate(own, 'partials').file) return new Markup(String(await this.view.partial(own, variables)));
    return new Markup(renderStandalone(`forms/${name}.liquid`, variables).trim());
  }

  /** @internal */
  protected async field(field: FormField, extra: Attributes = {}): Promise<Markup> {
    if (field.control === 'hidden') return controlOf(field, extra);
    if (!/^(group|list|radio|checkboxes)$/.test(field.control)) {
      return this.template('field', { field, control: controlOf(field, extra) });
    }
    const attributes = attributesOf({ id: field.id, 'aria-describedby': describedBy(field) });
    const content = await this.fields(field.fields);
    return this.template('fieldset', { field, attributes, content, choices: choicesOf(field, extra) });
  }

  /** @internal */
  protected async fields(fields: FormField['fields']): Promise<Markup> {
    const printed = [];
    for (const field of Object.values(fields)) printed.push(await this.field(field));
    return new Markup(lines(printed));
  }

  /** @internal */
  protected async summary(form: RequestForm): Promise<Markup> {
    if (Object.keys(form.errors).length === 0) return new Markup('');
    const fields = allFields(form.fields);
    const names = new Set(fields.map(({ name }) => name));
    // An item's message is listed with its list. Any other name that is no field has nothing to link to.
    const general = Object.entries(form.errors)
      .filter(([name]) => !names.has(name) && !names.has(name.replace(/\[\d+\]$/, '')))
      .flatMap(([, messages = []]) => messages.map((message) => ({ id: null, label: null, message })));
    const linked = fields.flatMap(({ id, label, control, errors }) =>
      errors.map((message) => ({ id: control === 'hidden' ? null : id, label, message })),
    );
    const title = this.translate('Please correct the following');
    return this.template('summary', { form, title, errors: [...general, ...linked] });
  }
}

/** The `form` view helper: `{% form form, submit: 'Save' %}`. */
export class FormTag extends FormPrinter {
  /** Prints a whole form. `submit` is the button's text, and other named arguments are attributes of the element. */
  async direct(given: unknown, named: Attributes = {}): Promise<Markup> {
    const form = expectForm(given, 'form');
    const { submit = 'Submit', method: wanted = form.method, ...rest } = named;
    const method = toText(wanted).toLowerCase();
    const isNative = method === 'get' || method === 'post';
    const hidden = [
      ...(isNative ? [] : [input({ type: 'hidden', name: '_method', value: method.toUpperCase() })]),
      ...(form.name === null ? [] : [input({ type: 'hidden', name: '_form', value: form.name })]),
    ];
    const enctype = form.enctype === 'multipart/form-data' ? form.enctype : undefined;
    const action = 'action' in rest && { action: this.view.checkedUrl(rest.action) };
    return this.template('form', {
      form,
      attributes: attributesOf({ id: form.id, method: isNative ? method : 'post', enctype, ...rest, ...action }),
      summary: await this.summary(form),
      content: new Markup(lines([...hidden, await this.fields(form.fields)])),
      submit: this.translate(toText(submit)),
    });
  }
}

/** The `form_field` view helper: `{% form_field form.fields.name, autocomplete: 'off' %}`. */
export class FormFieldTag extends FormPrinter {
  /** Prints one field with its label, hint and errors. Named arguments but `label` and `hint` are attributes. */
  async direct(given: unknown, named: Attributes = {}): Promise<Markup> {
    if (typeof (given as Partial<FormField> | undefined)?.control !== 'string') {
      const message = '{% form_field %} takes a field, such as form.fields.name. Check the name against the schema.';
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    const { label, hint, ...extra } = named;
    const field = { ...(given as FormField) };
    if (label) field.label = this.translate(toText(label));
    if (hint) field.hint = this.translate(toText(hint));
    return this.field(field, extra);
  }
}

/** The `form_summary` view helper, for a form element of your own: `{% form_summary form %}`. */
export class FormSummaryTag extends FormPrinter {
  /** Prints the list of a form's errors, or nothing if it has none. */
  async direct(form: unknown): Promise<Markup> {
    return this.summary(expectForm(form, 'form_summary'));
  }
}
