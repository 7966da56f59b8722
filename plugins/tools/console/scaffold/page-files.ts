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
    <p>Its words are in <code>application/views/scripts/index/index.liquid</code>, and its greeting comes from <code>IndexController.ts</code>.</p>
  </section>
  <section>
    <h2>Add another</h2>
    <p><code>npx forecourt generate controller about</code> makes the page at <code>/about</code>.</p>
  </section>
  <section>
    <h2>Read on</h2>
    <p>The manual is in <code>node_modules/forecourt/docs</code>. Begin with <code>tutorial.md</code>.</p>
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
  --accent: #1a8574;
  --tint: #8881;
  color-scheme: light dark;
  border-top: 6px solid var(--accent);
  font: 17px/1.6 system-ui, sans-serif;
}

body { max-width: 54rem; margin: 0 auto; padding: 1.5rem; }
header { margin-bottom: 4rem; }
header a { font-weight: 700; text-decoration: none; }
a { color: var(--accent); }
h1 { margin: 0; font-size: 2.6rem; line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin: 0; font-size: 1.1rem; }
code, pre { font: 0.85em/1.6 ui-monospace, monospace; overflow-wrap: anywhere; }
code { color: var(--accent); }
pre { padding: 1rem; border-radius: 0.5rem; background: var(--tint); white-space: pre-wrap; }

.lead { margin: 0.5rem 0 2.5rem; font-size: 1.2rem; opacity: 0.75; }
.cards { display: grid; gap: 1rem; }
.cards section { padding: 1.25rem 1.5rem; border-radius: 0.75rem; background: var(--tint); }
.cards p { margin: 0.25rem 0 0; }
`,
};
