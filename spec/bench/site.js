// What the contenders share: the data, the routes, and the simple page's templates in Eta.
import { readFileSync } from 'node:fs';

const { title, current, site, items } = JSON.parse(readFileSync(new URL('./data.json', import.meta.url), 'utf8'));

export const wishes = {
  find: (id) => ({ id: Number(id), name: 'Kettle', reserved: true }),
  page: (page) => ({ title, current, site, items, page }),
};

/** The 20 routes that every site has besides those that are measured. */
export const otherRoutes = ['friends', 'lists', 'shops', 'tags', 'users'].flatMap((name) => [
  `api/${name}`,
  `api/${name}/:id`,
  `${name}/:id`,
  `${name}/:id/edit`,
]);

const entities = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };
const entityOf = (character) => entities[character];

/** As fast as Eta's own function, but it spells a double quote as Liquid does, so that the pages have the same bytes. */
export function escape(value) {
  const text = String(value);
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, entityOf) : text;
}

export const truncate = (text, length) => (text.length > length ? `${text.slice(0, length - 3)}...` : text);

export const etaTemplates = {
  '@row': `<% const { item } = it %><tr id="wish-<%= item.id %>"><td><%= it.position %></td><td><a href="/wishes/<%= item.id %>"><%= item.name %></a></td><td><%= it.truncate(item.note, 40) %></td><td><%= item.reserved ? 'reserved' : item.price / 100 %></td><td><%= item.tags.join(', ') %></td></tr>\n`,
  '@list': `<% layout('@layout') %><h1><%= it.title %>, page <%= it.page %></h1>
<table>
<% it.items.forEach((item, at) => { %><%~ include('@row', { item, position: at + 1, truncate: it.truncate }) %><% }) %>
</table>
<p><%= it.items.length %> wishes</p>
`,
  '@layout': `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title><%= it.title %> - <%= it.site.name %></title></head>
<body>
<nav><% for (const link of it.site.links) { %><a href="<%= link.href %>"<% if (link.href === it.current) { %> class="active"<% } %>><%= link.label %></a><% } %></nav>
<main><%~ it.body %></main>
<footer><%= it.site.name.toUpperCase() %></footer>
</body>
</html>
`,
};
