import { constantOf } from '../constants.js';
import type { Conversion } from '../conversion.js';
import { filter, literal, member, type Named, tagCall } from '../liquid.js';
import { type Call, localName, methodCall, type Node, viewName } from '../syntax.js';
import { asHtml, attributesOf, type HelperCall, isAbsent, noMatch, optional, required } from './arguments.js';

/** Options that ZF1 reads from among the attributes, and that ours lack or read otherwise. */
const refused = /^(escape|name|value|content|options|listsep|attrs|label.*|optionClasses|disableFor|checked|multiple)$/;

/** Whether a variable holds a form, as far as its name tells. */
export function isForm(node: Node): boolean {
  return /(^form|Form|_form)$/.test(viewName(node) ?? localName(node) ?? '');
}

function fieldOf(node: Node): [form: Node, name: unknown] | undefined {
  if (node.kind === 'propertylookup' && node.offset.kind === 'identifier') return [node.what, node.offset.name];
  const call = methodCall(node);
  return call?.name === 'getElement' ? [call.object, constantOf(call.args[0])] : undefined;
}

/** Writes the `echo` of a form's `render()` or of one of its elements. Returns whether the expression is one. */
export function echoForm(node: Node, file: Conversion): boolean {
  const call = methodCall(node);
  const printed = call?.name === 'render' && call.args.length === 0 ? call.object : node;
  const [owner, field] = fieldOf(printed) ?? [];
  // A name is no proof, so the echo of a variable stays an output. That prints a form, if it is given one.
  if (printed === node && isForm(node)) {
    file.notes.add(
      `If ${file.value(node).code} is a form, pass the result of helpers.form(). Its HTML is not Zend_Form's.`,
    );
    return false;
  }
  const form = isForm(printed) ? printed : owner && isForm(owner) && typeof field === 'string' ? owner : undefined;
  if (!form) return false;
  const value = file.value(form);
  if (form === printed) file.out.tag(tagCall('form', [value]));
  else file.out.tag(tagCall('form_field', [member(member(value, 'fields'), field as string)]));
  file.notes.add(
    `${value.code} is taken to be a form, so pass the result of helpers.form(). Its HTML is not Zend_Form's.`,
  );
  return true;
}

type Converter = (call: Call, file: Conversion) => HelperCall;

function element(name: string, more: (call: Call, file: Conversion) => Named = () => []): Converter {
  return (call, file) => ({
    name,
    args: [required(call, 0, file), optional(call.args[1], file) ?? literal(null)],
    named: [...more(call, file), ...attributesOf(call.args[2], file, refused)],
    type: 'markup',
  });
}

const choices = ({ args: [, , , options, separator] }: Call, file: Conversion): Named => [
  ['options', isAbsent(options) ? undefined : filter(file.value(options), 'php_options')],
  ['separator', isAbsent(separator) ? undefined : asHtml(file.value(separator))],
];

/** The converters of ZF1's helpers for form elements, by their names in lower case. */
export const formElements: Readonly<Record<string, Converter>> = {
  formtext: element('form_text'),
  formhidden: element('form_hidden'),
  formpassword: element('form_password'),
  formsubmit: element('form_submit'),
  formtextarea: element('form_textarea'),
  formlabel: element('form_label'),
  formbutton: element('form_button', ({ args: [, value] }, file) => [['value', optional(value, file)]]),
  formselect: element('form_select', (call, file) => choices(call, file).slice(0, 1)),
  formradio: element('form_radio', choices),
  formmulticheckbox: element('form_multi_checkbox', choices),
  formcheckbox: element('form_checkbox', ({ args }) => {
    if (!isAbsent(args[3])) throw noMatch('formCheckbox() with its values', 'Use checked_value: and unchecked_value:');
    return [];
  }),
  formfile: (call, file) =>
    element('form_file')({ ...call, args: call.args.toSpliced(1, 0, { kind: 'nullkeyword' }) }, file),
  formerrors: (call, file) => ({
    name: 'form_errors',
    args: [required(call, 0, file)],
    named: attributesOf(call.args[1], file, refused),
    type: 'markup',
  }),
};
