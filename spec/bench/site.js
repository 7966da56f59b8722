// What every contender serves: its data, and the page built by hand and in Eta.
import { readFileSync } from 'node:fs';

const data = JSON.parse(readFileSync(new URL('./data.json', import.meta.url), 'utf8'));

export const greetings = { hello: () => ({ hello: 'world' }) };
export const wishes = { page: (page) => ({ ...data, page }) };

const entities = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' };
export const escape = (value) => String(value).replace(/[&<>"']/g, (it) => entities[it]);
export const truncate = (text, length) => (text.length > length ? `${text.slice(0, length - 3)}...` : text);

export function pageByHand({ title, page, items, site, current }) {
  let [rows, links, position] = ['', '', 0];
  for (const { id, name, note, reserved, price, tags } of items) {
    rows += `<tr id="wish-${id}"><td>${++position}</td><td><a href="/wishes/${id}">${escape(name)}</a></td><td>${escape(truncate(note, 40))}</td><td>${reserved ? 'reserved' : price / 100}</td><td>${escape(tags.join(', '))}</td></tr>\n`;
  }
  for (const { href, label } of site.links) {
    links += `<a href="${escape(href)}"${href === current ? ' class="active"' : ''}>${escape(label)}</a>`;
  }
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>${escape(title)} - ${escape(site.name)}</title></head>
<body>
<nav>${links}</nav>
<main><h1>${escape(title)}, page ${escape(page)}</h1>
<table>
${rows}
</table>
<p>${items.length} wishes</p>
</main>
<footer>${escape(site.name.toUpperCase())}</footer>
</body>
</html>
`;
}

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
