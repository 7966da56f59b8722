import { constraintsOf, isRequired } from './constraints.js';
import type { FieldControl } from './options.js';
import type { Plan } from './plan.js';
import { nameOf } from './reader.js';
import { memberOf } from './values.js';

/** One choice of a select, or one of a field's radios or checkboxes. */
export interface FieldChoice {
  /** The text that the browser sends. */
  readonly value: string;
  /** The text that the visitor sees. */
  readonly label: string;
  /** Whether it is chosen. */
  readonly selected: boolean;
}

/** One field of a request's form, ready for `{% form_field %}`. Its texts are translated. */
export interface FormField {
  /** The field's name in HTML and in `errors`, such as `address[city]`. */
  readonly name: string;
  /** The id of the control, or of the fieldset. It is unique in the page. */
  readonly id: string;
  /** The control, or `group` or `list` for a field that holds others. */
  readonly control: FieldControl | 'group' | 'list';
  /** The text of the label or legend. */
  readonly label: string;
  /** The help text. */
  readonly hint: string | null;
  /** What the control shows: text, a checkbox's boolean, or a list of texts. */
  readonly value: unknown;
  /** The field's error messages. */
  readonly errors: readonly string[];
  /** Whether the field must be filled in. */
  readonly required: boolean;
  /** Whether the field has a list of values. */
  readonly multiple: boolean;
  /** The control's type, constraints and other attributes. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** The choices of a select, radios or checkboxes. */
  readonly options: readonly FieldChoice[];
  /** The members of a group by name, or the rows of a list by index. */
  readonly fields: Readonly<Record<string, FormField>>;
}

/** What all the fields of one form share. */
export interface FieldContext {
  readonly id: string;
  readonly vendor: string;
  readonly errors: ReadonlyMap<string, readonly string[]>;
  readonly translate: (text: string) => string;
}

/** `crew[0][name]` becomes `crew-0-name`. Other signs are spelt by number, so that two names never share an id. */
export function idOf(name: string): string {
  return name
    .replace(/[^\w[\]]/gu, (sign) => `.${sign.codePointAt(0)}.`)
    .replaceAll('[', '-')
    .replaceAll(']', '');
}

function rowsOf(list: Plan, item: Plan, value: unknown): [string, Plan, unknown][] {
  const values = Array.isArray(value) ? (value as unknown[]) : [];
  const { minItems = 0, maxItems = Infinity } = list.shape.rules;
  const wanted = Math.min(Math.max(values.length + (list.settings.spare ?? 1), minItems), maxItems);
  return Array.from({ length: Math.max(values.length, wanted) }, (_, at) => [String(at), item, values[at]]);
}

/** Builds a field and the fields in it. `mayBeBlank` is true in a group or row that may be left empty as a whole. */
export function fieldOf(
  plan: Plan,
  name: string,
  value: unknown,
  context: FieldContext,
  mayBeBlank = false,
): FormField {
  const { control, settings, shape, item } = plan;
  const { translate } = context;
  const label = translate(plan.label);
  const isList = control === 'list' && item !== undefined;
  const children = isList
    ? rowsOf(plan, item, value)
    : [...(plan.members ?? [])].map(([key, member]): [string, Plan, unknown] => [key, member, memberOf(value, key)]);
  const childMayBeBlank = mayBeBlank || isList || shape.optional || shape.nullable || shape.rules.lenient;
  const fields = children.map(([key, child, shown]): [string, FormField] => {
    const field = fieldOf(child, nameOf(name, key), shown, context, childMayBeBlank);
    return [key, isList ? { ...field, label: `${label} ${Number(key) + 1}`, hint: null } : field];
  });
  const chosen = new Set([value].flat());
  const isFieldset = /^(group|list|radio|checkboxes)$/.test(control);
  const attributes = { ...(isFieldset ? {} : constraintsOf(plan, context.vendor)), ...settings.attributes };
  for (const key of ['title', 'placeholder']) {
    if (typeof attributes[key] === 'string') attributes[key] = translate(attributes[key]);
  }
  return {
    name,
    id: `${context.id}-${idOf(name)}`,
    control,
    label,
    hint: settings.hint ? translate(settings.hint) : null,
    value: value ?? null,
    // A list's errors include those of its items, which rows show themselves.
    errors: (context.errors.get(name) ?? []).filter(
      (message) => !isList || !fields.some(([, row]) => row.errors.includes(message)),
    ),
    required: !mayBeBlank && control !== 'group' && isRequired(plan),
    multiple: item !== undefined,
    attributes,
    options: (plan.choices ?? []).map((choice) => ({
      value: choice.value,
      label: choice.isData ? choice.label : translate(choice.label),
      selected: chosen.has(choice.value),
    })),
    fields: Object.fromEntries(fields),
  };
}

/** Lists fields and all the fields in them, in the page's order. A member's label starts with its group's. */
export function allFields(fields: FormField['fields'], prefix = ''): FormField[] {
  return Object.values(fields).flatMap((field) => {
    const label = prefix + field.label;
    return [{ ...field, label }, ...allFields(field.fields, field.control === 'list' ? prefix : `${label}, `)];
  });
}
