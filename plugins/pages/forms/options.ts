/** The values of a field's `as` option. */
export const controls = [
  'text',
  'textarea',
  'email',
  'url',
  'tel',
  'search',
  'color',
  'password',
  'hidden',
  'number',
  'decimal',
  'date',
  'time',
  'datetime-local',
  'checkbox',
  'select',
  'radio',
  'checkboxes',
  'file',
] as const;

/** The control that shows a field. `decimal` is a text input with a numeric keyboard. */
export type FieldControl = (typeof controls)[number];

type OptionValue = string | number | bigint | boolean;

/** The choices of a field: labels by value, or a list of values or of `{ value, label }`. */
export type FieldChoices =
  Readonly<Record<string, string>> | readonly (OptionValue | { readonly value: OptionValue; readonly label: string })[];

/** The object whose keys are the members of a group, or of each row in a list. */
type Members<Value> = Value extends readonly (infer Item)[] ? NonNullable<Item> : Value;

/** How one field is shown. */
export interface FieldOptions<Value = unknown> {
  /** The field's label. By default the schema's title, or else the field's name in words. */
  label?: string;
  /** Help text, shown under the label. */
  hint?: string;
  /** The control. By default it follows from the schema. */
  as?: FieldControl;
  /** The choices of a select, radios or checkboxes. Any other value is an error. */
  options?: FieldChoices;
  /** More attributes for the control, such as `autocomplete`. `false` removes one. */
  attributes?: Readonly<Record<string, string | number | boolean>>;
  /** How many blank rows a list shows after its filled rows. 1 by default. */
  spare?: number;
  /** Options for the members of a group, or of a list of groups. */
  fields?: FieldsOptions<Members<NonNullable<Value>>>;
  /** The members that come first, in this order. */
  order?: readonly (keyof Members<NonNullable<Value>> & string)[];
}

/** Options for the fields of a form, by name. */
export type FieldsOptions<Input> = { [Key in keyof Input]?: FieldOptions<Input[Key]> };

/** Options of `defineForm()`. */
export interface FormOptions<Input = unknown> {
  /** Labels, hints, controls and choices, by field. */
  fields?: FieldsOptions<Input>;
  /** The fields that come first, in this order. The others follow in the schema's order. */
  order?: readonly (keyof Input & string)[];
  /** `get` reads the form from the query, as for a search. `post` by default. */
  method?: 'get' | 'post';
  /** Tells the form from others that are sent to the same action, and starts the ids of its fields. */
  name?: string;
}

/** Options of `helpers.form()`. */
export interface FormRequestOptions<Input = unknown> {
  /** What the form shows until it is sent, such as a database row. Keys that are not fields are ignored. */
  values?: object | null;
  /** Field options for this request, such as choices from the database. They are merged over the definition's. */
  fields?: FieldsOptions<Input>;
}
