import type { Files } from './write.js';

/** The templates and the style sheet of a new project. */
export const pageFiles: Files = {
  'application/layouts/scripts/layout.liquid': `{% doctype %}
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  {% head_title site %}{% head_title separator: ' · ' %}
  {% head_meta %}
  <link rel="icon" href="{{ 'favicon.svg' | asset_url }}">
  {{ 'css/site.css' | asset_url | head_link: placement: 'prepend' }}{% head_link %}
  {% head_script %}
</head>
<body>
  <header><a href="{{ '/' | base_url }}">{{ site }}</a></header>
  <main>
    {{ content }}
  </main>
  {% inline_script %}
</body>
</html>
`,
  'application/views/scripts/index/index.liquid': `<h1>{{ greeting }}</h1>
<p class="lead">Your site is running. Change a file, and this page follows.</p>

<div class="cards">
  <section>
    <h2>Change this page</h2>
    <p>The text is in <code>application/views/scripts/index/index.liquid</code>, and the greeting comes from <code>IndexController.ts</code>.</p>
  </section>
  <section>
    <h2>Add another</h2>
    <p><code>npx forecourt generate controller about</code> makes the page at <code>/about</code>.</p>
  </section>
  <section>
    <h2>Read on</h2>
    <p>The manual is in <code>node_modules/forecourt/docs</code>. Begin with <code>getting-started/tutorial.md</code>.</p>
  </section>
</div>
`,
  'application/views/scripts/error/error.liquid': `{% head_title title %}
<h1>{{ title }}</h1>
<p class="lead">{{ message }}</p>
{% if details %}<pre>{{ details }}</pre>{% endif %}
<p><a href="{{ '/' | base_url }}">Back to the home page</a></p>
`,
  'public/favicon.svg': `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#1a8574" d="M1 15V8a7 7 0 0 1 14 0v7h-4V8a3 3 0 0 0-6 0v7z"/></svg>
`,
  'public/css/site.css': `:root {
  --accent: light-dark(#13705f, #5fd0bc);
  --danger: light-dark(#b3261e, #ff9c94);
  --muted: light-dark(#555, #b4b4b4);
  --line: #8885;
  --tint: #8881;
  color-scheme: light dark;
  background: light-dark(#fff, #121212);
  border-top: 6px solid var(--accent);
  font: 17px/1.6 system-ui, sans-serif;
}

body { max-width: 54rem; margin: 0 auto; padding: 1.5rem; }
header { display: flex; flex-wrap: wrap; gap: 0.25rem 1.25rem; margin-bottom: 4rem; }
header a { text-decoration: none; }
header > a:first-child { margin-right: auto; font-weight: 700; }
a { color: var(--accent); }
h1 { margin: 0; font-size: 2.6rem; line-height: 1.2; letter-spacing: -0.02em; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 1.1rem; }
code, pre { font: 0.85em/1.6 ui-monospace, monospace; overflow-wrap: anywhere; }
code { color: var(--accent); }
pre { padding: 1rem; border-radius: 0.5rem; background: var(--tint); white-space: pre-wrap; }

.lead { margin: 0.5rem 0 2.5rem; font-size: 1.2rem; opacity: 0.75; }
.cards { display: grid; gap: 1rem; }
.cards section { padding: 1.25rem 1.5rem; border-radius: 0.75rem; background: var(--tint); }
.cards p { margin: 0.25rem 0 0; }
.flash { margin: 0 0 1.5rem; padding: 0.75rem 1rem; border-left: 4px solid var(--accent); background: var(--tint); }
.actions { display: flex; flex-wrap: wrap; align-items: center; gap: 1rem; margin: 1.5rem 0; }
.actions form { margin: 0; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }

/* Forms */
form { max-width: 34rem; margin: 1.5rem 0; }
.field, fieldset { min-width: 0; margin: 0 0 1.25rem; padding: 0; border: 0; }
fieldset:has(.field) { padding-left: 1rem; border-left: 2px solid var(--line); }
label, legend { display: block; padding: 0; font-weight: 600; }
input, select, textarea, button { box-sizing: border-box; font: inherit; }
input, select, textarea { width: 100%; min-height: 2.6rem; margin: 0.25rem 0 0; padding: 0.4rem 0.6rem; border: 1px solid #888; border-radius: 0.4rem; background: Canvas; }
textarea { display: block; resize: vertical; }
.choice { display: flex; align-items: center; gap: 0.6rem; padding: 0.2rem 0; font-weight: 400; }
[type='checkbox'], [type='radio'] { flex: none; width: 1.5rem; min-height: 1.5rem; margin: 0; accent-color: var(--accent); }
button, .button { padding: 0.5rem 1.25rem; border: 0; border-radius: 0.4rem; background: var(--accent); color: Canvas; font-weight: 600; text-decoration: none; cursor: pointer; }
button.danger { background: var(--danger); }
.hint { margin: 0; color: var(--muted); font-size: 0.9rem; }
.errors { margin: 0; padding: 0; color: var(--danger); font-size: 0.9rem; font-weight: 600; list-style: none; }
[aria-invalid='true'] { border: 2px solid var(--danger); }
.error-summary { margin-bottom: 1.5rem; padding: 1rem 1.25rem; border: 2px solid var(--danger); border-radius: 0.5rem; outline-color: var(--danger); outline-offset: -1px; overflow-wrap: anywhere; }
.error-summary ul { margin: 0.5rem 0 0; padding-left: 1.25rem; }
.error-summary a { color: var(--danger); }

/* Lists and records */
table { width: 100%; margin: 1.5rem 0; border-collapse: collapse; }
th, td { padding: 0.5rem 0.75rem; border-bottom: 1px solid var(--line); text-align: left; }
thead th { white-space: nowrap; }
thead a { color: inherit; text-decoration: underline dotted var(--muted); text-underline-offset: 0.25em; }
tbody th { font-weight: 600; overflow-wrap: anywhere; }
tr > :first-child { padding-left: 0; }
th[aria-sort='ascending']::after { content: ' ↑'; }
th[aria-sort='descending']::after { content: ' ↓'; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 0.5rem 1.5rem; margin: 1.5rem 0; }
dt { color: var(--muted); }
dd { margin: 0; overflow-wrap: anywhere; white-space: pre-line; }
dd:empty::before { content: '–'; color: var(--muted); }
nav.pagination :is(ul, ol) { display: flex; flex-wrap: wrap; gap: 0.25rem; padding: 0; list-style: none; }
nav.pagination li > * { display: block; padding: 0.35rem 0.8rem; border-radius: 0.4rem; text-decoration: none; }
nav.pagination li[aria-hidden] { padding: 0.35rem 0.25rem; }
nav.pagination a:hover { background: var(--tint); }
nav.pagination li > [aria-current] { background: var(--accent); color: Canvas; }

@media (max-width: 40rem) {
  h1 { font-size: 2rem; }
  header { margin-bottom: 2rem; }
  /* A wide table scrolls sideways, with a shadow at the edge until its end is reached. */
  table {
    display: block;
    overflow-x: auto;
    white-space: nowrap;
    background: linear-gradient(Canvas 0 0) right / 1rem 100% no-repeat local, linear-gradient(to left, var(--line), transparent) right / 1rem 100% no-repeat;
  }
  /* The rows of such a table fill it only if a cell asks for the room. */
  tr > :first-child { width: 100vw; }
}
`,
};
