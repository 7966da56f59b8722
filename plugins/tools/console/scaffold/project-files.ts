import { fileName, textOf } from '../declarations/text.js';
import { dockerFiles } from './docker-files.js';
import { pageFiles } from './page-files.js';
import type { Files } from './write.js';

/** All of a new project but its package.json. */
export function projectFiles(name: string): Files {
  const title = name
    .replace(/[^a-z\d]+/gi, ' ')
    .trim()
    .replace(/^./, (first) => first.toUpperCase());
  return {
    'README.md': `# ${title}

A Forecourt site. After \`npm install\`, the manual is in \`node_modules/forecourt/docs\`.

| Command | Does |
| --- | --- |
| \`npm run dev\` | Serves at http://127.0.0.1:3000, and reloads on every change. |
| \`npx forecourt generate --help\` | Shows how to add a controller, module, plugin or helper. |
| \`npx forecourt db migrate\` | Applies the migrations to the SQLite database in \`data/\`. |
| \`npm test\` | Runs the tests in \`test/\`. |
| \`npm run typecheck\`, \`npm run check\` | Check the types, and the application. |
| \`npm start\` | Serves in production. |
| \`docker build -t ${name} .\` | Builds an image that applies the migrations and serves in production. |
`,
    '.gitignore': `node_modules/
/data/
*.log
.env
/application/configs/local.*
/application/configs/*.local.*
`,
    'tsconfig.json': `{
  "compilerOptions": {
    "target": "es2023",
    "lib": ["es2023", "esnext.decorators"],
    "module": "nodenext",
    "types": ["node"],
    "strict": true,
    "noUncheckedIndexedAccess": true,
    "noImplicitOverride": true,
    "verbatimModuleSyntax": true,
    "skipLibCheck": true,
    "noEmit": true
  }
}
`,
    'application/configs/application.ini': `; resources.<name> holds the options of the plugin with that name. Keep secrets in local.ini, which git ignores.
[production]
resources.view.escaping = contextual
resources.view.globals.site = "${title}"
resources.securityHeaders.csp = on
resources.compression = on
resources.etag = on
resources.db.adapter = pdo_sqlite
resources.db.params.dbname = APPLICATION_PATH "/../data/site.sqlite"
resources.db.types = portable

[development : production]
resources.log.level = debug

[testing : production]
resources.log.level = error
`,
    'application/controllers/IndexController.ts': `import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  /** Answers \`/\`. What it returns are the variables of views/scripts/index/index.liquid. */
  indexAction() {
    return { greeting: 'Welcome to Forecourt' };
  }
}
`,
    [`application/${fileName}`]: textOf({
      Routes: new Map([['default', { names: ['action', 'controller', 'module'], isOpen: true }]]),
      Actions: new Map([
        ['default/error', { names: ['error'], isOpen: false }],
        ['default/index', { names: ['index'], isOpen: false }],
      ]),
    }),
    ...pageFiles,
    ...dockerFiles,
    'test/home.test.ts': `import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestApp } from 'forecourt/testing';

const app = await createTestApp({ root: new URL('../application', import.meta.url) });
after(() => app.close());

test('the home page is shown', async () => {
  const page = await app.client().get('/');
  assert.equal(page.status, 200);
  assert.equal(page.action, 'default/index/index');
  assert.match(page.body, /<h1>.+<\\/h1>/);
});

test('an unknown address gets the error page', async () => {
  const page = await app.client().get('/nowhere');
  assert.equal(page.status, 404);
  assert.match(page.body, /Back to the home page/);
});
`,
  };
}
