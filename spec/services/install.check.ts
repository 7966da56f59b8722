// Needs the npm registry and git. The git URL is this repository's last commit.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { projectRoot, tempFolder } from '../support/app.js';
import { run, serve } from '../support/packed-project.js';

const bin = 'node_modules/.bin/forecourt';

test(`Forecourt installs and runs on Node ${process.versions.node}`, async (t) => {
  const top = tempFolder(t);
  const tools = tempFolder(t, { 'package.json': '{}' });
  await run(projectRoot, 'npm', 'pack', '--ignore-scripts', '--pack-destination', top);
  const tarball = join(top, readdirSync(top)[0]);
  const commit = (await run(projectRoot, 'git', 'rev-parse', 'HEAD')).trim();
  const gitUrl = `git+${pathToFileURL(projectRoot).href.replace(/\/$/, '')}#${commit}`;
  await run(tools, 'npm', 'install', '--no-audit', '--no-fund', 'pnpm@12');
  const managers = { npm: 'npm', pnpm: join(tools, 'node_modules/.bin/pnpm') };

  for (const [name, manager] of Object.entries(managers)) {
    for (const [source, spec] of Object.entries({ tarball, git: gitUrl })) {
      await t.test(`with ${name}, from ${source}`, async (t) => {
        const site = join(top, `${name}-${source}`);
        mkdirSync(site);
        writeFileSync(join(site, 'package.json'), '{}');
        const isPnpm = name === 'pnpm';
        // Only a git URL has to be built, and pnpm must be told that it may.
        if (isPnpm && source === 'git') {
          const builds = [`'forecourt@${spec}': true`, `'@photostructure/sqlite': false`, 'esbuild: false'];
          writeFileSync(join(site, 'pnpm-workspace.yaml'), `allowBuilds:\n  ${builds.join('\n  ')}\n`);
        }
        await run(site, manager, 'add', spec, ...(isPnpm && source === 'tarball' ? ['--ignore-scripts'] : []));
        const made = JSON.parse(await run(site, bin, 'new', '.', '--json'));
        assert.match(made.forecourt, source === 'git' ? /^git\+file:/ : /^file:(?!vendor).*forecourt-[\d.]+tgz$/);
        assert.equal(made.next[0], `${name} install`);
        await run(site, manager, 'install', ...(isPnpm ? ['--no-frozen-lockfile'] : []));

        for (const line of ['generate scaffold boat name:string', 'db migrate'])
          await run(site, bin, ...line.split(' '));
        for (const script of ['typecheck', 'check', 'test']) await run(site, manager, 'run', script);
        const response = await fetch(`${await serve(t, site, bin)}/boats`);
        assert.deepEqual([response.status, /<h1>Boats/.test(await response.text())], [200, true]);
      });
    }
  }
});
