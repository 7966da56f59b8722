import { type Attributes, element, lines } from '../../../helpers/index.js';
import { Markup, toHtml, toText } from '../../../views/index.js';
import type { FormField } from './fields.js';

/** Prints attributes for a template to put in a tag, each after a space. */
export function attributesOf(attributes: Attributes): Markup {
  return new Markup(String(element('a', attributes)).slice('<a'.length, -'></a>'.length));
}

/** Prints an `input` element. */
export const input = (attributes: Attributes): Markup => new Markup(`<input${String(attributesOf(attributes))}>`);

/** The ids of a field's hint and errors, for `aria-describedby`. */
export function describedBy({ id, hint, errors }: FormField): string | undefined {
  return [hint ? `${id}--hint` : [], errors.length > 0 ? `${id}--errors` : []].flat().join(' ') || undefined;
}

function commonAttributes(field: FormField): Attributes {
  return {
    name: field.multiple ? `${field.name}[]` : field.name,
    // On one of several checkboxes, `required` would demand that very box.
    required: field.required && field.control !== 'checkboxes',
    'aria-invalid': field.errors.length > 0 ? 'true' : undefined,
  };
}

function optionsOf({ options, multiple, required }: FormField): string {
  // Without a blank option, the browser would choose the first one for the visitor.
  const needsBlank = !multiple && !options.some(({ value, selected }) => value === '' || (required && selected));
  return lines([
    ...(needsBlank ? ['<option value="" label=" "></option>'] : []),
    ...options.map(({ value, label, selected }) => element('option', { value, selected }, toHtml(label))),
  ]);
}

/** Prints the input, select or textarea of a field. */
export function controlOf(field: FormField, extra: Attributes): Markup {
  const { id, control, value, multiple } = field;
  if (control === 'hidden') return input({ name: field.name, id, value, ...field.attributes, ...extra });
  const own = { ...commonAttributes(field), id, multiple, 'aria-describedby': describedBy(field) };
  const attributes = { ...own, ...field.attributes, ...extra };
  if (control === 'select') return element('select', attributes, optionsOf(field));
  // A browser drops the first line break of a textarea.
  if (control === 'textarea') return element('textarea', attributes, `\n${toHtml(toText(value))}`);
  return input(
    control === 'checkbox' ? { value: '1', checked: value === true, ...attributes } : { value, ...attributes },
  );
}

/** Prints the radios or checkboxes of a field, each with its label's text. */
export function choicesOf(field: FormField, extra: Attributes): { label: string; control: Markup }[] {
  const type = field.control === 'radio' ? 'radio' : 'checkbox';
  return field.options.map(({ value, label, selected }) => ({
    label,
    control: input({ type, ...commonAttributes(field), value, checked: selected, ...field.attributes, ...extra }),
  }));
}
