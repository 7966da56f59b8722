import type { ColumnSchema } from './schema.js';
import { type Name, toName } from '../names.js';
import { inflect } from './plurals.js';

/** A column of the scaffold's table. */
export type Column = Omit<ColumnSchema, 'readOnly' | 'comment'> & {
  /** Whether the form has a field for it. */
  readonly editable: boolean;
};

/** The names of one kind of row, in the spellings that the files need. */
export interface ResourceNames {
  readonly singular: Name;
  readonly plural: Name;
  /** The variables for one row and for a page of rows. */
  readonly row: string;
  readonly rows: string;
  /** The words for one row and for several, such as `sailing boat`. */
  readonly noun: string;
  readonly nouns: string;
}

/** All that the scaffold's files are written from. */
export interface Resource extends ResourceNames {
  readonly table: string;
  /** The columns that the pages show, with the key. */
  readonly columns: readonly Column[];
  readonly key: Column;
  /** Whether the table has further columns, which must stay out of the pages and the JSON. */
  readonly hasHiddenColumns: boolean;
  /** The controller's path, such as `/admin/boats`. */
  readonly path: string;
  /** The form's file, as the controller imports it. */
  readonly formImport: string;
  readonly isTyped: boolean;
}

/** JavaScript's and Liquid's own words, and the other variables of the generated code and the layout. */
const takenVariables = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield and or not contains blank empty nil
  forloop constructor heading content site form sort direction query id message messages error explain problem`.split(
    /\s+/,
  ),
);

export function namesOf(given: string): ResourceNames {
  const [one, many] = inflect(toName(given.replaceAll('_', '-'), 'Controller').dashed);
  const [singular, plural] = [toName(one), toName(many)];
  return {
    singular,
    plural,
    row: takenVariables.has(singular.camel) ? `${singular.camel}Row` : singular.camel,
    rows: takenVariables.has(plural.camel) || one === many ? `${plural.camel}List` : plural.camel,
    noun: one.replaceAll('-', ' '),
    nouns: many.replaceAll('-', ' '),
  };
}

/** The column that names a row in headings and links, if there is one. */
export function titleOf({ columns }: Resource): Column | undefined {
  const filled = columns.filter((it) => it.editable && !it.nullable && it.default !== "''" && !isUuid(it));
  const named = filled.find((it) => /string|text/.test(it.kind) && /^(name|title)$/i.test(it.name));
  return named ?? filled.find((it) => it.kind === 'string');
}

export const isUuid = ({ type }: Pick<Column, 'type'>): boolean => type.toLowerCase() === 'uuid';

const maxListedColumns = 5;

/** The columns of the list, by which it can also be sorted. The first one links to the row. */
export function listedColumns(resource: Resource): Column[] {
  const first = titleOf(resource) ?? resource.key;
  const others = resource.columns.filter((it) => it !== first && it !== resource.key && it.kind !== 'json');
  const [short, long] = [others.filter((it) => it.kind !== 'text'), others.filter((it) => it.kind === 'text')];
  return [first, ...short, ...long].slice(0, maxListedColumns);
}

/** The path of an action for one row, up to its key. Text goes in the query, where `..` and `/` mean nothing. */
export const pathToRow = ({ path, key }: Resource, action: string): string =>
  key.kind === 'integer' ? `${path}/${action}/id/` : `${path}/${action}?id=`;
