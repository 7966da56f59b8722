// Needs the npm registry and git. Carries out a new project's Dockerfile in temporary folders, with no Docker engine.
import assert from 'node:assert/strict';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, matchesGlob, relative } from 'node:path';
import { test } from 'node:test';
import { projectRoot, tempFolder } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { shell, startServer, userEnv } from '../support/shell.js';

// Stands in for the image's `node` user. Only root can become another user.
const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : { uid: process.getuid(), gid: process.getgid() };

async function run(cwd, line) {
  const { code, output } = await shell(cwd, line);
  assert.equal(code, 0, `${line}\n${output}`);
}

function linesOf(site, file) {
  const lines = readFileSync(join(site, file), 'utf8').replaceAll('\\\n', '').split('\n');
  return lines.filter((line) => line && !line.startsWith('#'));
}

/** Returns the last stage, whose `folder` stands for /app. */
async function build(t, site) {
  const patterns = linesOf(site, '.dockerignore');
  const filter = (path) => !patterns.some((pattern) => matchesGlob(relative(site, path), pattern));
  const stages = new Map();
  let stage;
  for (const line of linesOf(site, 'Dockerfile')) {
    const [, instruction, rest] = /^(\w+) (.*)/.exec(line);
    if (instruction === 'FROM') {
      stage = { folder: tempFolder(t) };
      chmodSync(stage.folder, 0o755);
      stages.set(rest.split(' AS ')[1], stage);
    } else if (line === 'COPY . .') {
      cpSync(site, stage.folder, { recursive: true, filter });
    } else if (instruction === 'COPY') {
      const [, name] = /^--from=(\w+) \/app \.$/.exec(rest);
      await run(stage.folder, `cp -a '${stages.get(name).folder}/.' .`);
    } else if (instruction === 'RUN') {
      await run(stage.folder, rest.replace('node:node', `${user.uid}:${user.gid}`));
    } else {
      assert.match(instruction, /^(WORKDIR|ENV|VOLUME|USER|EXPOSE|CMD)$/);
      stage[instruction] = rest;
    }
  }
  return stage;
}

async function assertImageWorks(t, site) {
  await run(site, 'npm install --package-lock-only');
  const leftOut = ['.env', '.npmrc', 'application/configs/local.ini', 'application/configs/application.local.ini'];
  mkdirSync(join(site, 'data'));
  for (const path of [...leftOut, 'data/site.sqlite']) writeFileSync(join(site, path), '; private\n');
  const migration = `export const up = (db) => db.schema.createTable('boats').addColumn('name', 'text').execute();`;
  mkdirSync(join(site, 'application/migrations'));
  writeFileSync(join(site, 'application/migrations/20270105T101500-create-boats.ts'), migration);

  const image = await build(t, site);
  for (const path of [...leftOut, 'node_modules/typescript']) assert.ok(!existsSync(join(image.folder, path)), path);
  assert.deepEqual(readdirSync(join(image.folder, 'data')), []);
  const env = Object.fromEntries(image.ENV.split(' ').map((pair) => pair.split('=')));
  assert.deepEqual(
    [image.WORKDIR, image.VOLUME, image.USER, env.HOST, env.PORT],
    ['/app', '/app/data', 'node', '0.0.0.0', image.EXPOSE],
  );

  // With no container around it, the server must stay on loopback.
  const options = { ...user, cwd: image.folder, env: { ...userEnv, ...env, HOST: '127.0.0.1', PORT: '0' } };
  for (const isFirstStart of [true, false]) {
    const server = await startServer(t, JSON.parse(image.CMD), options);
    assert.equal(server.output.includes('Applied 20270105T101500-create-boats'), isFirstStart, server.output);
    assert.match(server.output, /\(production\)/);
    assert.match(await (await fetch(server.origin)).text(), /Welcome to Forecourt/);
    server.child.kill('SIGTERM');
    assert.deepEqual(await server.closed, [0, null]);
  }
}

test("a new project's Dockerfile", async (t) => {
  const top = tempFolder(t);
  await run(projectRoot, `npm pack --ignore-scripts --pack-destination '${top}'`);
  const [tarball] = readdirSync(top);
  async function newProject(name, from) {
    assert.equal((await forecourtIn(top)('new', name, '--from', from)).code, 0);
    return join(top, name);
  }

  await t.test('says that it cannot use a path outside the project', async (t) => {
    const site = await newProject('outside', join(top, tarball));
    await assert.rejects(build(t, site), /^Forecourt is outside the project/m);
  });

  for (const path of [tarball, `vendor/${tarball}`]) {
    await t.test(`works with file:${path}`, async (t) => {
      const site = await newProject(path === tarball ? 'beside' : 'vendored', join(top, tarball));
      cpSync(join(top, tarball), join(site, path));
      await run(site, `npm pkg set dependencies.forecourt=file:${path}`);
      await assertImageWorks(t, site);
    });
  }

  await t.test('works with a git URL', async (t) => {
    // The repository holds the built package, which spares the test two builds.
    await run(top, `tar xzf ${tarball} && cd package && npm pkg delete scripts devDependencies`);
    const commit = 'git -c user.name=test -c user.email=test@localhost commit -qm Release';
    await run(join(top, 'package'), `git init -q && git add . && ${commit}`);
    await assertImageWorks(t, await newProject('cloned', `git+file://${top}/package`));
  });
});
