import { literalDefault } from './from-table.js';
import { type Column, isUuid, listedColumns, pathToRow, type Resource } from './resource.js';
import { keyOf, labelOf, listOf, member, quote } from './text.js';

const annotations = {
  index: "methods('GET')",
  show: "methods('GET')",
  add: "methods('GET', 'POST')",
  edit: "methods('GET', 'POST')",
  delete: "methods('GET', 'POST')",
};

const keyBits: Readonly<Record<string, number>> = { smallint: 15, int2: 15, int8: 53 };

/** Returns the test that a param can be a key, and the key's value. PostgreSQL throws for one that cannot. */
function keyCheck(key: Column): { test: string; value: string } {
  if (isUuid(key)) return { test: '/^[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}$/i.test(id)', value: 'id' };
  if (key.kind !== 'integer') return { test: "!id.includes('\\0')", value: 'id' };
  if (key.valueType.includes('bigint'))
    return { test: '/^\\d+$/.test(id) && BigInt(id) < 2n ** 63n', value: 'BigInt(id)' };
  const signedBits = keyBits[key.type.toLowerCase()] ?? 31;
  const bits = /unsigned/i.test(key.type) ? 32 : signedBits;
  return { test: `/^\\d+$/.test(id) && Number(id) < 2 ** ${bits}`, value: 'Number(id)' };
}

/** The table's defaults, which the form for a new row starts with. */
function initialValues({ columns }: Resource): string {
  const values = columns.flatMap((column) => {
    const text = column.editable ? literalDefault(column) : undefined;
    if (!text) return [];
    if (column.kind === 'datetime') return [];
    const number = /integer|float/.test(column.kind) ? String(Number(text)) : quote(text);
    return `${keyOf(column.name)}: ${column.kind === 'boolean' ? /^(1|true)$/i.test(text) : number}`;
  });
  return values.length > 0 ? `, ${listOf('{ values: {', values, '} }', '    ')}` : '';
}

/** Wraps a write, so that the form is shown again if the database refuses it. `variables` are the view's. */
const attempt = (write: string, variables: string): string => `try {
      ${write};
    } catch (error) {
      form.addError('_form', explain(error));
      return { ${variables} };
    }`;

/** The statements that insert the form's data and set `id`. */
function insertion({ table, key }: Resource): string {
  if (key.editable) {
    const insert = `await this.#db.insertInto(${quote(table)}).values(form.data).execute()`;
    return `const id = ${member('form.data', key.name)};\n    ${attempt(insert, 'form')}`;
  }
  const keyName = key.name === 'id' ? '' : `, ${quote(key.name)}`;
  return `let id;\n    ${attempt(`id = await insertRow(this.#db, ${quote(table)}, form.data${keyName})`, 'form')}`;
}

/** The statement that reports a key that another row has, where visitors type the key. */
function takenCheck({ key }: Resource, unless = ''): string {
  if (!key.editable) return '';
  const typed = member('form.data', key.name);
  const message = quote(`That ${labelOf(key.name).toLowerCase()} is taken`);
  return `
    if (form.valid && ${unless && `${typed} !== ${unless} && `}(await this.#lookUp(${key.kind === 'integer' ? `String(${typed})` : typed}))) {
      form.addError(${quote(key.name)}, ${message});
    }`;
}

export function controllerSource(resource: Resource): string {
  const { singular, plural, row, rows, noun, key, path, isTyped, hasHiddenColumns } = resource;
  const [table, keyName] = [quote(resource.table), quote(key.name)];
  const form = `${singular.camel}Form`;
  const typed = (annotation: string): string => (isTyped ? annotation : '');
  const decorator = (action: keyof typeof annotations): string => typed(`@${annotations[action]}\n  `);
  const names = (columns: readonly Column[]): string[] => [...new Set(columns.map(({ name }) => quote(name)))];
  const constants = [listOf('const sortable = [', names([key, ...listedColumns(resource)]), `]${typed(' as const')};`)];
  if (hasHiddenColumns) constants.push(listOf('const columns = [', names(resource.columns), `]${typed(' as const')};`));
  const select = `this.#db.selectFrom(${table}).${hasHiddenColumns ? 'select(columns)' : 'selectAll()'}`;
  const rowKey = member(row, key.name);
  const editedKey = key.editable ? member('form.data', key.name) : rowKey;
  const asParam = (value: string): string => (key.kind === 'integer' ? `String(${value})` : value);
  const showUrl = (value: string): string =>
    `\`${pathToRow(resource, 'show')}\${${key.kind === 'integer' ? value : `encodeURIComponent(${value})`}}\``;
  const { test, value } = keyCheck(key);
  const staticAnnotations = `  static annotations = {
    controller: [contexts('json')],
${Object.entries(annotations)
  .map(([action, annotation]) => `    ${action}Action: [${annotation}],`)
  .join('\n')}
  };

`;

  return `import { Controller, contexts, methods, NotFoundError${typed(', type Services')} } from 'forecourt';
import { ${key.editable ? '' : 'insertRow, '}violatedConstraint } from 'forecourt/plugins/db';
import { ${form} } from '${resource.formImport}';

${constants.join('\n')}

/** Says why the database refused to save. Any other error is thrown again. */
function explain(error${typed(': unknown')}) {
  const constraint = violatedConstraint(error);
  if (constraint === 'unique') return 'Another ${noun} already has one of these values.';
  if (constraint === 'foreignKey') return 'One of these values does not match a related record.';
  throw error;
}

${typed("@contexts('json')\n")}export default class ${plural.pascal}Controller extends Controller {
${isTyped ? '' : staticAnnotations}  ${typed('readonly ')}#db${typed(": Services['db']")};

  constructor({ db }${typed(': Services')}) {
    super();
    this.#db = db;
  }

  ${decorator('index')}async indexAction() {
    const sort = sortable.find((column) => column === this.getParam('sort')) ?? ${keyName};
    const direction = this.getParam('direction') === 'desc' ? 'desc' : 'asc';
    // The key breaks ties, so that no row is on two pages.
    const query = ${select}.orderBy(sort, direction).orderBy(${keyName});
    return { ${rows}: await this.helpers.paginate(query, { perPage: 20, pageRange: 5 }), sort, direction };
  }

  ${decorator('show')}async showAction() {
    return { ${row}: await this.#find() };
  }

  ${decorator('add')}async addAction() {
    const form = await this.helpers.form(${form}${initialValues(resource)});${takenCheck(resource)}
    if (!form.valid) return { form };

    ${insertion(resource)}
    if (!this.#wantsJson) return this.#redirectWith('The ${noun} was added.', ${showUrl('id')});
    this.response.status = 201;
    return { ${row}: await this.#find(${asParam('id')}) };
  }

  ${decorator('edit')}async editAction() {
    const ${row} = await this.#find();
    const form = await this.helpers.form(${form}, { values: ${row} });${takenCheck(resource, rowKey)}
    if (!form.valid) return { ${row}, form };

    ${attempt(`await this.#db.updateTable(${table}).set(form.data).where(${keyName}, '=', ${rowKey}).execute()`, `${row}, form`)}
    if (!this.#wantsJson) return this.#redirectWith('The ${noun} was saved.', ${showUrl(editedKey)});
    return { ${row}: await this.#find(${key.editable ? asParam(editedKey) : ''}) };
  }

  ${decorator('delete')}async deleteAction() {
    const ${row} = await this.#find();
    if (this.request.method !== 'POST') return { ${row} };

    try {
      await this.#db.deleteFrom(${table}).where(${keyName}, '=', ${rowKey}).execute();
    } catch (error) {
      if (violatedConstraint(error) !== 'foreignKey') throw error;
      this.response.status = 409;
      return { ${row}, problem: 'This ${noun} cannot be deleted while other records refer to it.' };
    }
    if (!this.#wantsJson) return this.#redirectWith('The ${noun} was deleted.', '${path}');
    this.response.status = 204;
  }

  get #wantsJson() {
    return this.exchange.contextSwitch.current === 'json';
  }

  async #find(id = this.getParam('id', '')) {
    const ${row} = await this.#lookUp(id);
    if (!${row}) throw new NotFoundError('There is no such ${noun}.');
    return ${row};
  }

  async #lookUp(id${typed(': string')}) {
    const isValid = ${test};
    if (!isValid) return undefined;
    return ${select}.where(${keyName}, '=', ${value}).executeTakeFirst();
  }

  async #redirectWith(message${typed(': string')}, url${typed(': string')}) {
    await this.helpers.flashMessenger(message);
    this.redirect(url, { status: 303 });
  }
}
`;
}
