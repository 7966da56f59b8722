// The project that check.ts measures: resources that each have a table, three routes, a controller and seven templates.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const controllerOf = (name, className) => `import { Controller, NotFoundError, type Services } from 'forecourt';

export default class ${className} extends Controller {
  readonly #db: Services['db'];

  constructor({ db }: Services) {
    super();
    this.#db = db;
  }

  async indexAction() {
    const items = await this.#db.selectFrom('${name}').selectAll().orderBy('title').limit(50).execute();
    return { items, total: items.length };
  }

  async showAction() {
    const item = await this.#find();
    const owner = await this.#db.selectFrom('owners').selectAll().where('id', '=', item.owner_id).executeTakeFirst();
    return { item, owner, link: this.url('${name}-show', { id: item.id }) };
  }

  async searchAction() {
    const query = this.getParam('q', '');
    if (!query) this.forward({ controller: '${name}', action: 'index' });
    const matches = await this.#db
      .selectFrom('${name}')
      .innerJoin('owners', 'owners.id', '${name}.owner_id')
      .select(['${name}.id', '${name}.title', 'owners.name as owner'])
      .where('${name}.title', 'like', \`%\${query}%\`)
      .execute();
    return { query, matches };
  }

  async editAction() {
    const item = await this.#find();
    if (this.request.method !== 'POST') return { item };
    await this.#db.updateTable('${name}').set({ title: this.requireParam('title') }).where('id', '=', item.id).execute();
    return this.helpers.redirector.gotoRoute('${name}-show', { id: item.id });
  }

  async deleteAction() {
    const item = await this.#find();
    if (this.request.method !== 'POST') return { item };
    await this.#db.deleteFrom('${name}').where('id', '=', item.id).execute();
    return this.helpers.redirector.gotoRoute('${name}-index');
  }

  async #find() {
    const id = Number(this.requireParam('id'));
    const item = await this.#db.selectFrom('${name}').selectAll().where('id', '=', id).executeTakeFirst();
    if (!item) throw new NotFoundError();
    return item;
  }
}
`;

const templatesOf = (name) => ({
  index: `{% head_title 'All of ${name}' %}
<h1>{{ total }} in stock</h1>
<table>
  <tr><th>Title</th><th>Price</th><th>Notes</th></tr>
  {% for item in items %}
    {% render '${name}/row', item: item, position: forloop.index %}
  {% else %}
    <tr><td colspan="3">Nothing yet.</td></tr>
  {% endfor %}
</table>
`,
  row: `<tr class="{% if position == 1 %}first{% endif %}">
  <td><a href="{{ '${name}-show' | url: id: item.id }}">{{ item.title }}</a></td>
  <td>{{ item.price | divided_by: 100 | round: 2 }}</td>
  <td>{{ item.notes | default: 'None' | truncate: 40 }}</td>
</tr>
`,
  show: `{% assign heading = item.title | capitalize %}
{% head_title heading %}
<h1>{{ heading }}</h1>
{% render '${name}/details', item: item %}
{% if owner %}<p>Kept by {{ owner.name }} ({{ owner.email | downcase }})</p>{% endif %}
<a href="{{ link }}">Link to this page</a>
<a href="{{ '${name}-edit' | url: id: item.id }}">Edit</a>
`,
  details: `<dl>
  <dt>Price</dt><dd>{{ item.price | divided_by: 100 }}</dd>
  <dt>In stock</dt><dd>{% if item.stock > 0 %}{{ item.stock }}{% else %}Sold out{% endif %}</dd>
  {% if item.notes %}<dt>Notes</dt><dd>{{ item.notes }}</dd>{% endif %}
</dl>
`,
  search: `{% capture heading %}Results for {{ query }}{% endcapture %}
<h1>{{ heading }}</h1>
{% assign sorted = matches | sort: 'title' %}
<ol>
  {% for match in sorted %}
    <li><a href="{{ '${name}-show' | url: id: match.id }}">{{ match.title }}</a>, {{ match.owner }}</li>
  {% endfor %}
</ol>
`,
  edit: `<h1>Edit {{ item.title }}</h1>
<form method="post" action="{{ '${name}-edit' | url: id: item.id }}">
  <label>Title <input name="title" value="{{ item.title }}"></label>
  <button>Save</button>
</form>
`,
  delete: `<h1>Delete {{ item.title }}?</h1>
{% render '${name}/details', item: item %}
<form method="post"><button>Delete</button> <a href="{{ '${name}-index' | url }}">Keep it</a></form>
`,
});

const routesOf = (name) =>
  Object.entries({ index: name, show: `${name}/:id/view`, edit: `${name}/:id/edit` }).flatMap(([action, route]) =>
    Object.entries({ route, 'defaults.controller': name, 'defaults.action': action }).map(
      ([key, value]) => `resources.router.routes.${name}-${action}.${key} = "${value}"\n`,
    ),
  );

const migrationOf = (names) => `import type { Kysely } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  const create = (name: string) => db.schema.createTable(name).addColumn('id', 'integer', (it) => it.primaryKey());
  await create('owners').addColumn('name', 'text').addColumn('email', 'text').execute();
  for (const name of ${JSON.stringify(names)}) {
    await create(name)
      .addColumn('owner_id', 'integer', (it) => it.notNull())
      .addColumn('title', 'text', (it) => it.notNull())
      .addColumn('price', 'integer', (it) => it.notNull())
      .addColumn('stock', 'integer', (it) => it.notNull())
      .addColumn('notes', 'text')
      .execute();
  }
}
`;

/** Adds this many templates to a new application, with all that they need. Small partials make up the number. */
export function addResources(root, templates) {
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const names = Array.from({ length: Math.floor(templates / 7) }, (_, at) => `item${at}`);
  for (const name of names) {
    const className = `${name.replace('i', 'I')}Controller`;
    write(`controllers/${className}.ts`, controllerOf(name, className));
    for (const [script, text] of Object.entries(templatesOf(name)))
      write(`views/scripts/${name}/${script}.liquid`, text);
  }
  for (let at = 0; at < templates % 7; at++) write(`views/scripts/shared/notice${at}.liquid`, '<p>{{ site }}</p>\n');
  write('migrations/20260101T000000-create-tables.ts', migrationOf(names));
  const ini = readFileSync(join(root, 'configs/application.ini'), 'utf8');
  write('configs/application.ini', ini.replace('[production]\n', `[production]\n${names.flatMap(routesOf).join('')}`));
}
