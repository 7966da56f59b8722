import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitepress';
import { githubSlug, keepBraces, repositoryLinks } from './markdown.js';

const read = (path) => readFileSync(join(import.meta.dirname, path), 'utf8');
const { description, version } = JSON.parse(read('../../package.json'));

/** Returns a sidebar entry for each list item that starts with a link to a page. */
const listedPages = (markdown, folder) =>
  [...markdown.matchAll(/^- \[(.+?)\]\((.+?\.md)\)/gm)].map(([, text, path]) => ({ text, link: folder + path }));

/** The manual's sidebar: a group for each heading of the index. */
const parts = read('../pages/README.md')
  .split(/^## /m)
  .slice(1)
  .map((part) => ({ text: part.split('\n')[0], collapsed: false, items: listedPages(part, '/') }));

const apiPages = listedPages(read('../pages/api/index.md').replaceAll('[forecourt/plugins/', '['), '/api/');
const isPlugin = ({ link }) => link.includes('/plugins/');

export default defineConfig({
  title: 'Forecourt',
  description,
  srcDir: 'pages',
  outDir: 'dist',
  rewrites: { 'README.md': 'index.md' },
  head: [['link', { rel: 'icon', href: `data:image/svg+xml,${encodeURIComponent(read('icon.svg'))}` }]],
  // The manual tells the reader to open their own site.
  ignoreDeadLinks: 'localhostLinks',
  markdown: {
    // Braces after a heading or a cell are text, not attributes.
    attrs: { disable: true },
    anchor: { slugify: githubSlug },
    config: (markdown) => markdown.use(keepBraces).use(repositoryLinks, join(import.meta.dirname, '../../docs')),
  },
  // The search index is one large chunk, which is loaded only for a search.
  vite: { build: { chunkSizeWarningLimit: 2000 } },
  themeConfig: {
    siteTitle: `Forecourt ${version}`,
    nav: [
      { text: 'Manual', link: '/', activeMatch: '^/(?!api/)' },
      { text: 'API', link: '/api/', activeMatch: '^/api/' },
    ],
    sidebar: {
      '/': parts,
      '/api/': [
        { text: 'Core', items: apiPages.filter((page) => !isPlugin(page)) },
        { text: 'Plugins', items: apiPages.filter(isPlugin) },
      ],
    },
    outline: [2, 3],
    search: {
      provider: 'local',
      options: {
        detailedView: false,
        // The manual comes before the API reference, which has many more headings.
        miniSearch: { searchOptions: { boostDocument: (id) => (id.startsWith('/api/') ? 0.4 : 1) } },
      },
    },
    notFound: {
      quote: 'Try the search, or start from the index.',
      linkText: 'Go to the index',
      linkLabel: 'Go to the index',
    },
  },
});
