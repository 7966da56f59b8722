import type { Callable } from '../helper-proxy.js';
import { Action } from './action.js';
import { AppHelper } from './app-helper.js';
import { FormMultiCheckbox, FormRadio, FormSelect } from './choices.js';
import { Doctype } from './doctype.js';
import { FormButton, FormCheckbox, FormLabel, FormTextarea, inputOf } from './fields.js';
import { HeadLink, HeadMeta, HeadStyle, ScriptCollector } from './head.js';
import { FormErrors, HtmlList } from './lists.js';
import { Partial, PartialLoop } from './partials.js';
import { HeadTitle, Placeholders } from './placeholder.js';
import { BaseUrl, ServerUrl, Url } from './urls.js';

/** The view helpers that every application has, by name. */
export const standardHelpers = {
  action: Action,
  appHelper: AppHelper,
  baseUrl: BaseUrl,
  doctype: Doctype,
  formButton: FormButton,
  formCheckbox: FormCheckbox,
  formErrors: FormErrors,
  formFile: inputOf('file'),
  formHidden: inputOf('hidden'),
  formLabel: FormLabel,
  formMultiCheckbox: FormMultiCheckbox,
  formPassword: inputOf('password'),
  formRadio: FormRadio,
  formSelect: FormSelect,
  formSubmit: inputOf('submit'),
  formText: inputOf('text'),
  formTextarea: FormTextarea,
  headLink: HeadLink,
  headMeta: HeadMeta,
  headScript: ScriptCollector,
  headStyle: HeadStyle,
  headTitle: HeadTitle,
  htmlList: HtmlList,
  inlineScript: ScriptCollector,
  partial: Partial,
  partialLoop: PartialLoop,
  placeholder: Placeholders,
  serverUrl: ServerUrl,
  url: Url,
};

type StandardHelpers = {
  [Name in keyof typeof standardHelpers]: Callable<InstanceType<(typeof standardHelpers)[Name]>>;
};

declare module '../../kernel/index.js' {
  interface ViewHelpers extends StandardHelpers {}
}
