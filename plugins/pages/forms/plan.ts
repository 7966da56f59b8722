import { ForecourtError, suggest } from '../../../kernel/index.js';
import { controls, type FieldChoices, type FieldControl, type FieldOptions } from './options.js';
import type { Shape } from './shape.js';

/** Field options, without the types of one schema. */
export interface Settings extends Omit<FieldOptions, 'fields' | 'order'> {
  fields?: Readonly<Partial<Record<string, Settings>>>;
  order?: readonly string[];
}

interface Choice {
  readonly value: string;
  readonly label: string;
  /** Labels that come with a request are data, such as people's names, and are not translated. */
  readonly isData?: boolean;
}

/** A shape joined with its options: all that is needed to read and show a field. */
export interface Plan {
  readonly shape: Shape;
  readonly control: FieldControl | 'group' | 'list';
  readonly label: string;
  readonly settings: Settings;
  readonly choices?: readonly Choice[];
  readonly members?: ReadonlyMap<string, Plan>;
  /** A list's item. If the control is not `list`, one control holds all the items. */
  readonly item?: Plan;
}

const settingNames = ['label', 'hint', 'as', 'options', 'attributes', 'spare', 'fields', 'order'];
const controlByFormat: Partial<Record<string, FieldControl>> = {
  email: 'email',
  uri: 'url',
  date: 'date',
  time: 'time',
  'date-time': 'datetime-local',
};

/** Throws `FORM_INVALID` for the first name that is not known. */
export function expectKnown(names: readonly string[], known: readonly string[], what: string): void {
  const stray = names.find((name) => !known.includes(name));
  if (stray === undefined) return;
  throw new ForecourtError('FORM_INVALID', `The form has no ${what} "${stray}". ${suggest(stray, known)}`);
}

/** `homePort`, `home_port` and `home_port_id` all become `Home port`. */
function inWords(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})(?!\p{Lu})/gu, (_, before: string, next: string) => `${before} ${next.toLowerCase()}`)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .replace(/ id$/, '')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function listChoices(given: FieldChoices, isData: boolean): Choice[] {
  if (!Array.isArray(given))
    return Object.entries(given as Record<string, string>).map(([value, label]) => ({ value, label, isData }));
  return (given as Extract<FieldChoices, readonly unknown[]>).map((choice) => {
    const { value, label } = typeof choice === 'object' ? choice : { value: choice, label: String(choice) };
    return { value: String(value), label, isData };
  });
}

function choicesOf(shape: Shape, { options, as }: Settings, isData: boolean): Choice[] | undefined {
  if (options) return listChoices(options, isData);
  if (shape.kind === 'boolean') {
    return as === 'select' || as === 'radio' ? listChoices({ true: 'Yes', false: 'No' }, false) : undefined;
  }
  return shape.allowed?.map((value) => ({
    value: String(value),
    label: typeof value === 'string' ? inWords(value) : String(value),
  }));
}

function defaultControl(key: string, { kind, rules, mixed }: Shape): FieldControl {
  if (/\bpassword\b/i.test(inWords(key)) && kind === 'text') return 'password';
  if (mixed) return 'text';
  if (kind === 'boolean') return 'checkbox';
  if (kind === 'file') return 'file';
  if (kind === 'date') return 'datetime-local';
  if (kind !== 'text') return 'number';
  return controlByFormat[rules.format ?? ''] ?? 'text';
}

function planMembers(
  shapes: ReadonlyMap<string, Shape>,
  settings: Settings,
  defined: Settings,
  given: Settings,
): Map<string, Plan> {
  const keys = [...shapes.keys()];
  const { order = [] } = settings;
  expectKnown([...Object.keys({ ...defined.fields, ...given.fields }), ...order], keys, 'field');
  const own = ({ fields }: Settings, key: string): Settings | undefined =>
    fields && Object.hasOwn(fields, key) ? fields[key] : undefined;
  return new Map(
    [...order, ...keys].map((key) => [key, planOf(key, shapes.get(key) as Shape, own(defined, key), own(given, key))]),
  );
}

/** Joins a shape with the definition's options, and with those `given` for one request. */
export function planOf(key: string, shape: Shape, defined: Settings = {}, given: Settings = {}): Plan {
  const settings = { ...defined, ...given, attributes: { ...defined.attributes, ...given.attributes } };
  expectKnown(Object.keys(settings), settingNames, 'field option');
  expectKnown(settings.as ? [settings.as] : [], controls, 'control');
  const base = { shape, settings, label: settings.label ?? shape.rules.title ?? inWords(key) };
  if (shape.members)
    return { ...base, control: 'group', members: planMembers(shape.members, settings, defined, given) };
  if (shape.item) {
    const item = planOf(key, shape.item, defined, given);
    const { choices } = item;
    if (item.control === 'file') return { ...base, item, control: 'file' };
    if (!choices || item.item) return { ...base, item, control: 'list' };
    return { ...base, item, choices, control: settings.as === 'select' ? 'select' : 'checkboxes' };
  }
  const choices = choicesOf(shape, settings, given.options !== undefined);
  return { ...base, choices, control: settings.as ?? (choices ? 'select' : defaultControl(key, shape)) };
}
