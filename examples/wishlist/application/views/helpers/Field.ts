import { element, toHtml, ViewHelper } from 'forecourt';

export interface FormState {
  values: Readonly<Record<string, unknown>>;
  errors: Readonly<Record<string, readonly string[] | undefined>>;
}

interface Options {
  control?: 'formText' | 'formTextarea' | 'formPassword' | 'formFile';
  hint?: string;
  [attribute: string]: unknown;
}

/** `{% field 'title', 'Title', form, hint: 'Keep it short.' %}`: a control, tied to its label, hint and errors. */
export default class Field extends ViewHelper {
  direct(
    name: string,
    label: string,
    form: FormState | undefined,
    { control = 'formText', hint, ...own }: Options = {},
  ) {
    const { helpers } = this.view;
    const errors = form?.errors[name];
    const about = [
      hint && element('p', { id: `${name}-hint`, class: 'quiet' }, toHtml(hint)),
      helpers.formErrors(errors),
    ];
    const parts = [
      helpers.formLabel(name, label),
      helpers[control](name, form?.values[name], {
        ...own,
        'aria-describedby': `${name}-about`,
        // A browser focuses the first of these, and a screen reader then reads its errors.
        ...(errors && { 'aria-invalid': 'true', autofocus: true }),
      }),
      element('div', { id: `${name}-about` }, about.map(toHtml).join('')),
    ];
    return element('div', { class: 'field' }, parts.map(toHtml).join(''));
  }
}
