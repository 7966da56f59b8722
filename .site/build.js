// Builds the manual and the API reference as a static site in .site/dist.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vitepress';
import { writeApiPages } from './api-pages.js';

// VitePress wants all pages in one folder, and nothing generated belongs in docs/.
const pages = join(import.meta.dirname, 'pages');
rmSync(pages, { recursive: true, force: true });
cpSync(join(import.meta.dirname, '../docs'), pages, { recursive: true });
await writeApiPages(join(pages, 'api'));
await build(import.meta.dirname);
console.log('The site is in .site/dist. To read it, run: npm run docs:serve');
