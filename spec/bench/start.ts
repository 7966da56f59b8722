// Times a new project from spawning `forecourt start` to its first page. `npm run bench:start -- FOLDER` compares with
// the built version of Forecourt in that folder. ROUNDS sets the number of starts.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { median, ratioOf } from './statistics.js';

const rounds = Number(process.env.ROUNDS ?? 21);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('ROUNDS must be a whole number above 0.');
const scratch = mkdtempSync(join(tmpdir(), 'forecourt-start-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Makes a project with a version's own `new`. It gets its own temporary folder, and so its own caches. */
function createProject(name, version) {
  const manifest = join(version, 'package.json');
  const bin = existsSync(manifest) && join(version, JSON.parse(readFileSync(manifest, 'utf8')).bin?.forecourt ?? '-');
  if (!bin || !existsSync(bin)) throw new Error(`${version} is no built version of Forecourt.`);
  const cwd = join(scratch, name);
  execFileSync(process.execPath, [bin, 'new', cwd, '--from', version]);
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(version, join(cwd, 'node_modules/forecourt'));
  return { name, bin, cwd, runs: [], caches: mkdtempSync(join(scratch, 'tmp-')) };
}

/** The milliseconds of CPU that a process has used, in all its threads. Only Linux tells. */
function cpuTimeOf(pid) {
  if (!existsSync(`/proc/${pid}/stat`)) return Number.NaN;
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

async function timeStart({ bin, cwd }, caches) {
  const options = { cwd, env: { PATH: process.env.PATH, TMPDIR: caches }, stdio: ['ignore', 'pipe', 'inherit'] };
  const started = performance.now();
  const child = spawn(process.execPath, [bin, 'start', '--port', '0'], options);
  const exited = once(child, 'exit');
  try {
    const [line] = await Promise.race([once(child.stdout, 'data'), exited]);
    const origin = /http:\S+/.exec(line)?.[0];
    if (!origin) throw new Error(`${cwd} did not start: ${line}`);
    const [response] = await once(get(origin, { agent: false }), 'response');
    const page = await text(response);
    const time = performance.now() - started;
    if (response.statusCode !== 200 || !page.includes('<h1>')) throw new Error(`${cwd} sent a wrong page: ${page}`);
    return { time, cpu: cpuTimeOf(child.pid) };
  } finally {
    child.kill();
    await exited;
  }
}

const projects = [createProject('this', join(import.meta.dirname, '../..'))];
if (process.argv[2]) projects.push(createProject('other', resolve(process.env.INIT_CWD ?? '.', process.argv[2])));
for (const project of projects) await timeStart(project, project.caches);
for (let round = 0; round < rounds; round++) {
  for (const project of round % 2 ? projects.toReversed() : projects) {
    const warm = await timeStart(project, project.caches);
    const cold = await timeStart(project, mkdtempSync(join(scratch, 'tmp-')));
    project.runs.push({ 'time, ms': warm.time, 'CPU, ms': warm.cpu, 'time with empty caches, ms': cold.time });
  }
}

const table = {};
for (const measure of Object.keys(projects[0].runs[0])) {
  const [own, other] = projects.map(({ runs }) => runs.map((run) => run[measure]));
  table[measure] = { this: Math.round(median(own)) };
  if (other) Object.assign(table[measure], { other: Math.round(median(other)), ratio: ratioOf(own, other) });
}
console.log(
  `From spawning to the first page, on Node ${process.versions.node}. Medians of ${rounds} interleaved rounds.`,
);
console.table(table);
