import { escapeHtml, Markup, toHtml, toText } from '../../views/markup.js';
import { dateInputValue } from './date-inputs.js';
import { type Attributes, element, splitOptions, voidElement, withCheckedUrl } from './html.js';
import { ViewHelper } from './view-helper.js';

/** A form element's name, id and other attributes, and its helper's own options. */
export function readField<Option extends string>(
  given: unknown,
  named: Attributes,
  own: readonly Option[] = [],
): {
  name: string;
  id: string;
  options: Partial<Record<Option | 'disable', unknown>>;
  attributes: Attributes;
} {
  const name = toText(given);
  const [options, { id, ...attributes }] = splitOptions(named, [...own, 'disable']);
  // `a[b][]` gives `a-b`.
  const fromName = name
    .replace(/\[\]$/, '')
    .replace(/\]\[|\[/g, '-')
    .replace(/\]$/, '');
  return { name, id: id === undefined || id === null ? fromName : toText(id), options, attributes };
}

/** An `input` of one type: `{% form_text 'title', form.title, maxlength: 80 %}`. A `type` argument changes it. */
export class FormInput extends ViewHelper {
  /** The `type` of the input. */
  protected readonly type: string = 'text';

  direct(field: unknown, value?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named, ['renderPassword']);
    const { type } = this;
    // A password is not sent back, and a file cannot be.
    const text = dateInputValue(toText(attributes.type ?? type), value) ?? toText(value);
    const shown = type === 'file' ? undefined : type === 'password' && !options.renderPassword ? '' : text;
    return voidElement(this.view, 'input', {
      type,
      name,
      id,
      value: shown,
      disabled: Boolean(options.disable),
      ...withCheckedUrl(this.view, attributes, 'formaction'),
    });
  }
}

export function inputOf(type: string): typeof FormInput {
  return class extends FormInput {
    protected override readonly type = type;
  };
}

/** `{% form_textarea 'notes', form.notes, rows: 4 %}`: a `textarea` with its text. */
export class FormTextarea extends ViewHelper {
  direct(field: unknown, value?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named);
    // Browsers drop a newline that comes straight after the opening tag.
    const text = escapeHtml(toText(value)).replace(/^\r?\n/, '\n$&');
    return element(
      'textarea',
      { name, id, rows: 24, cols: 80, disabled: Boolean(options.disable), ...attributes },
      text,
    );
  }
}

/** `{% form_button 'save', 'Save' %}`: the value is the content. */
export class FormButton extends ViewHelper {
  direct(field: unknown, content?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named);
    return element(
      'button',
      {
        type: 'button',
        name,
        id,
        disabled: Boolean(options.disable),
        ...withCheckedUrl(this.view, attributes, 'formaction'),
      },
      toHtml(content),
    );
  }
}

/** `{% form_label 'title', 'Title' %}`: the `label` of a field. */
export class FormLabel extends ViewHelper {
  direct(field: unknown, text?: unknown, named: Attributes = {}): Markup {
    const { id, options, attributes } = readField(field, named, ['disableFor']);
    return element('label', { for: options.disableFor ? undefined : id, ...attributes }, toHtml(text));
  }
}

/**
 * `{% form_checkbox 'agree', form.agree %}`: a checkbox, which `true` checks. With `checked_value`, it is checked when
 * the value equals that. Without, the value is only what it submits.
 */
export class FormCheckbox extends ViewHelper {
  direct(field: unknown, value?: unknown, named: Attributes = {}): Markup {
    const { name, id, options, attributes } = readField(field, named, [
      'checked',
      'checkedValue',
      'uncheckedValue',
      'disableHidden',
    ]);
    const { checkedValue, uncheckedValue, disable, disableHidden } = options;
    const unchecked = disable || disableHidden || name.includes('[]') ? undefined : toText(uncheckedValue ?? 0);
    const checked =
      Boolean(options.checked) ||
      value === true ||
      (checkedValue !== undefined && toText(value) === toText(checkedValue));
    // A box that submitted its unchecked value could never be ticked.
    const isState = typeof value === 'boolean' || toText(value) === unchecked;
    const submitted = toText(checkedValue ?? (isState ? 1 : value) ?? 1);
    const box = voidElement(this.view, 'input', {
      type: 'checkbox',
      name,
      id,
      value: submitted,
      checked,
      disabled: Boolean(disable),
      ...attributes,
    });
    if (unchecked === undefined) return box;
    // A box that is not checked sends nothing, so a hidden field sends the unchecked value.
    const hidden = voidElement(this.view, 'input', { type: 'hidden', name, value: unchecked });
    return new Markup(String(hidden) + String(box));
  }
}
