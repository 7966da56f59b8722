import { type Column, listedColumns, pathToRow, type Resource, titleOf } from './resource.js';
import { capitalise, labelOf, member, quote } from './text.js';

const flashMessages = `{% assign messages = 'default' | flash_messages %}
{% for message in messages %}<p class="flash" role="status">{{ message }}</p>{% endfor %}`;

const sortHeading = `{% # A column's heading, which sorts the list by that column. %}
{% if column == sort and direction == 'asc' %}
  <th scope="col" aria-sort="ascending"><a href="?sort={{ column | url_encode }}&amp;direction=desc">{{ label }}</a></th>
{% else %}
  <th scope="col"{% if column == sort %} aria-sort="descending"{% endif %}><a href="?sort={{ column | url_encode }}">{{ label }}</a></th>
{% endif %}
`;

function printed(row: string, { name, kind, nullable }: Column): string {
  const value = member(row, name);
  if (kind === 'boolean')
    return `{% if ${value} %}Yes{% ${nullable ? `elsif ${value} == false` : 'else'} %}No{% endif %}`;
  if (kind === 'datetime') return `{{ ${value} | date: '%Y-%m-%d %H:%M' }}`;
  return kind === 'json' ? `{{ ${value} | json }}` : `{{ ${value} }}`;
}

/** Returns the view scripts by their names. `partial` is the name by which the list finds `sort-heading`. */
export function viewSources(resource: Resource, partial: string): Record<string, string> {
  const { row, rows, noun, nouns, key, path } = resource;
  const url = (rest = ''): string => `{% base_url %}${path}${rest}`;
  const rowKey = `{{ ${member(row, key.name)}${key.kind === 'integer' ? '' : ' | url_encode'} }}`;
  const rowUrl = (action: string): string => `{% base_url %}${pathToRow(resource, action)}${rowKey}`;
  const title = titleOf(resource);
  const heading = title ? member(row, title.name) : `'${capitalise(noun)} ' | append: ${member(row, key.name)}`;
  const listed = listedColumns(resource);
  const headings = listed.map(
    ({ name }) =>
      `{% render '${partial}', column: ${quote(name)}, label: ${quote(labelOf(name))}, sort: sort, direction: direction %}`,
  );
  const cells = listed.map((column, at) =>
    at === 0
      ? `<th scope="row"><a href="${rowUrl('show')}">{{ ${column === title ? heading : member(row, key.name)} }}</a></th>`
      : `<td>${column.kind === 'text' ? `{{ ${member(row, column.name)} | truncate: 40 }}` : printed(row, column)}</td>`,
  );
  const details = resource.columns
    .filter((it) => it !== key || key.editable)
    .map((column) => `  <dt>${labelOf(column.name)}</dt>\n  <dd>${printed(row, column)}</dd>`);

  return {
    index: `{% head_title '${capitalise(nouns)}' %}
${flashMessages}
<h1>${capitalise(nouns)}</h1>
<div class="actions"><a class="button" href="${url('/add')}">Add ${noun}</a></div>

{% if ${rows}.totalItemCount == 0 %}
  <p>There are no ${nouns} yet.</p>
{% else %}
  <table>
    <thead>
      <tr>
        ${headings.join('\n        ')}
      </tr>
    </thead>
    <tbody>
      {% for ${row} in ${rows}.items %}
        <tr>
          ${cells.join('\n          ')}
        </tr>
      {% endfor %}
    </tbody>
  </table>
  <p class="hint">{{ ${rows}.firstItemNumber }} to {{ ${rows}.lastItemNumber }} of {{ ${rows}.totalItemCount }}</p>
  {% pagination_control ${rows} %}
{% endif %}
`,
    'sort-heading': sortHeading,
    show: `{% assign heading = ${heading} %}
{% head_title heading %}
${flashMessages}
<h1>{{ heading }}</h1>

<dl>
${details.join('\n')}
</dl>

<div class="actions">
  <a class="button" href="${rowUrl('edit')}">Edit</a>
  <a href="${rowUrl('delete')}">Delete</a>
  <a href="${url()}">All ${nouns}</a>
</div>
`,
    delete: `{% head_title 'Delete ${noun}' %}
<h1>Delete ${noun}</h1>

{% if problem %}
  <p role="alert">{{ problem }}</p>
  <p><a href="${rowUrl('show')}">Back to the ${noun}</a></p>
{% else %}
  <p>Do you want to delete <strong>{{ ${heading} }}</strong>? This cannot be undone.</p>

  <form method="post" class="actions">
    <button class="danger">Delete ${noun}</button>
    <a href="${rowUrl('show')}">Cancel</a>
  </form>
{% endif %}
`,
    add: `{% head_title 'Add ${noun}' %}
<h1>Add ${noun}</h1>

{% form form, submit: 'Add ${noun}' %}
<p><a href="${url()}">Cancel</a></p>
`,
    edit: `{% head_title 'Edit ${noun}' %}
<h1>Edit ${noun}</h1>

{% form form, submit: 'Save' %}
<p><a href="${rowUrl('show')}">Cancel</a></p>
`,
  };
}
