import type { Callable } from '../../../helpers/index.js';
import { definePlugin, type PluginFactory } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import { FormHelper } from './form-helper.js';
import { FormFieldTag, FormSummaryTag, FormTag } from './view-helpers.js';

/** Helpers whose names an application may be using for its own. Inherited, so that it can declare them too. */
interface ReplaceableFormHelpers {
  /** Reads and validates a form from `defineForm()`. */
  form: Callable<FormHelper>;
}

/** View helpers whose names an application may be using for its own. */
interface ReplaceableFormViewHelpers {
  /** Prints a whole form. */
  form: Callable<FormTag>;
  /** Prints one field of a form. */
  formField: Callable<FormFieldTag>;
  /** Prints the list of a form's errors. */
  formSummary: Callable<FormSummaryTag>;
}

declare module '../../../kernel/index.js' {
  interface Helpers extends ReplaceableFormHelpers {}
  interface ViewHelpers extends ReplaceableFormViewHelpers {}
}

/** Provides `helpers.form()`, and the `form`, `form_field` and `form_summary` view helpers. */
export const forms: PluginFactory = definePlugin({
  name: 'forms',
  hooks: () => ({
    boot(services) {
      optionalService(services, 'actionHelpers')?.add('form', FormHelper);
      const viewHelpers = optionalService(services, 'viewHelpers');
      viewHelpers?.add('form', FormTag);
      viewHelpers?.add('formField', FormFieldTag);
      viewHelpers?.add('formSummary', FormSummaryTag);
    },
  }),
});

export default forms;
export { defineForm, type FormDefinition } from './definition.js';
export type { FieldChoice, FormField } from './fields.js';
export type { Form } from './form.js';
export type { FieldChoices, FieldControl, FieldOptions, FormOptions, FormRequestOptions } from './options.js';
