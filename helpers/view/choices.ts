import { ForecourtError } from '../../kernel/index.js';
import { escapeHtml, Markup, toHtml, toText } from '../../views/markup.js';
import { readField } from './fields.js';
import { type Attributes, element, lines, voidElement } from './html.js';
import { ViewHelper } from './view-helper.js';

type Choice = { value: string; label: unknown } | { group: string; options: Choice[] };

const isRecord = (value: unknown): value is Attributes =>
  typeof value === 'object' && value !== null && !(value instanceof Markup);

function invalidOptions(found: string): ForecourtError {
  const message = `The options have ${found}. Give labels by value, or a list of texts or of { value, label }`;
  return new ForecourtError('ARGUMENT_INVALID', message);
}

/** From a list of texts, `{ value, label }` and `{ group, options }`, or from labels by value, where a nested one is a group. */
function choicesOf(given: unknown): Choice[] {
  if (!given) return [];
  if (!isRecord(given)) throw invalidOptions(`only ${JSON.stringify(given)}`);
  if (!Array.isArray(given)) {
    const entries: [unknown, unknown][] =
      given instanceof Map ? [...(given as Map<unknown, unknown>)] : Object.entries(given);
    return entries.map(([key, label]) =>
      isRecord(label) ? { group: toText(key), options: choicesOf(label) } : { value: toText(key), label },
    );
  }
  return given.map((item: unknown) => {
    if (!isRecord(item)) return { value: toText(item), label: item };
    if (!('group' in item || 'value' in item))
      throw invalidOptions(`an item { ${Object.keys(item).join(', ')} } with no value`);
    return 'group' in item
      ? { group: toText(item.group), options: choicesOf(item.options) }
      : { value: toText(item.value), label: item.label ?? item.value };
  });
}

/** Values match as text. */
const textsOf = (value: unknown): Set<string> => new Set([value ?? []].flat().map(toText));
const asList = (name: string): string => (name.endsWith('[]') ? name : `${name}[]`);

/** `{% form_select 'size', form.size, options: sizes %}`. `disable` is true, or a list of values and groups. */
export class FormSelect extends ViewHelper {
  direct(field: unknown, value?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named, ['options', 'multiple']);
    const multiple = Boolean(options.multiple) || name.endsWith('[]');
    const [selected, disabled] = [textsOf(value), textsOf(Array.isArray(options.disable) ? options.disable : [])];

    const render = (choice: Choice): Markup => {
      if ('group' in choice) {
        const { group: label } = choice;
        return element(
          'optgroup',
          { id: `${id}-optgroup-${label}`, label, disabled: disabled.has(label) },
          lines(choice.options.map(render)),
        );
      }
      const state = { selected: selected.has(choice.value), disabled: disabled.has(choice.value) };
      return element('option', { value: choice.value, ...state }, escapeHtml(toText(choice.label)));
    };
    const own = { name: multiple ? asList(name) : name, id, multiple, disabled: options.disable === true };
    return element('select', { ...own, ...attributes }, lines(choicesOf(options.options).map(render)));
  }
}

/** `{% form_radio 'size', form.size, options: sizes %}`: each input inside its label. */
export class FormRadio extends ViewHelper {
  /** The `type` of the inputs. */
  protected readonly type: 'radio' | 'checkbox' = 'radio';

  direct(field: unknown, value?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named, [
      'options',
      'separator',
      'labelClass',
      'labelPlacement',
    ]);
    const { view, type } = this;
    const [checked, disabled] = [textsOf(value), textsOf(Array.isArray(options.disable) ? options.disable : [])];

    const render = (choice: Choice): Markup[] => {
      if ('group' in choice) return choice.options.flatMap(render);
      const input = voidElement(view, 'input', {
        type,
        name: type === 'checkbox' ? asList(name) : name,
        id: `${id}-${choice.value.replace(/[^\p{L}\p{N}_-]/gu, '')}`,
        value: choice.value,
        checked: checked.has(choice.value),
        disabled: options.disable === true || disabled.has(choice.value),
        ...attributes,
      });
      const parts = options.labelPlacement === 'prepend' ? [choice.label, input] : [input, choice.label];
      return [element('label', { class: options.labelClass }, toHtml(parts))];
    };
    return new Markup(
      choicesOf(options.options)
        .flatMap(render)
        .join(toHtml(options.separator ?? voidElement(view, 'br', {}))),
    );
  }
}

/** `{% form_multi_checkbox 'tags', form.tags, options: tags %}`: a checkbox for each option, inside its label. */
export class FormMultiCheckbox extends FormRadio {
  protected override readonly type = 'checkbox';
}
