import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { relative } from 'node:path';
import { escapeControls } from '../../../kit/index.js';
import type { Finding } from '../command.js';
import type { Project } from '../project.js';
import { type Address, listenOn } from './address.js';
import { Checks } from './checks.js';
import { type Failure, nameOf, pageOf } from './failure.js';
import { linesOf, overlayOf } from './findings.js';
import { relay } from './relay.js';
import { Browsers, paths, script } from './reload.js';
import { Run } from './run.js';
import { settlingTime, Supervisor } from './supervisor.js';
import { isAsset, watchProject } from './watch.js';

async function handleRequest(
  req: IncomingMessage,
  res: ServerResponse,
  supervisor: Supervisor,
  browsers: Browsers,
): Promise<void> {
  const show = (failure: Failure): void => {
    const page = pageOf(failure) + browsers.tag(req.method);
    res.writeHead(500, { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' }).end(page);
  };
  if (req.url === paths.events) return browsers.listen(res);
  if (req.url === paths.script) return void res.writeHead(200, { 'content-type': 'text/javascript' }).end(script);
  if (req.url === paths.retry && req.method === 'POST') {
    if (supervisor.hasFailed) void supervisor.restart();
    else browsers.reload();
    return void res.writeHead(204).end();
  }

  const state = await supervisor.state();
  if (res.destroyed) return;
  if (typeof state !== 'number') return show(state);
  try {
    await relay(req, res, state, browsers);
  } catch (error) {
    if (res.headersSent || res.destroyed) return void res.destroy();
    show(
      (await supervisor.failure()) ?? { title: 'The application did not answer', message: String(error), stack: '' },
    );
  }
}

/** Returns the template checks, which report to the terminal and the open pages. */
function createChecks(location: string, browsers: Browsers, say: (text: string) => void): Checks {
  let previous: readonly Finding[] = [];
  let saidEarly = '';
  const report = (findings: readonly Finding[]): string => {
    const text = linesOf(findings, previous).join('\n');
    previous = findings;
    if (text !== '' && text !== saidEarly) say(text);
    return text;
  };
  return new Checks(location, {
    onStale: () => browsers.showProblems(null),
    onEarlyFindings: (findings) => void (saidEarly = report(findings)),
    onFindings(findings) {
      report(findings);
      saidEarly = '';
      browsers.showProblems(overlayOf(findings));
    },
    onFailure: (message) =>
      console.error(escapeControls(`The template check failed, and runs again after the next change. ${message}`)),
  });
}

/** Owns the port, and keeps the application running behind it until a signal comes. */
export async function develop(project: Project, env: string, address: Address): Promise<void> {
  const { location } = project;
  let lastLine = '';
  // One save is often several changes.
  const say = (line: string): void => {
    if (line !== lastLine) void project.print(`${line}\n`);
    lastLine = line;
  };
  const browsers = new Browsers();
  const checks = createChecks(location, browsers, say);
  let run: Run | undefined;
  const supervisor = new Supervisor(
    (): Run => (run = new Run(location, env, watcher.follow)),
    (state, isAfterCrash) => {
      checks.use(typeof state === 'number' ? run : undefined);
      // Reloading the page that caused a crash would cause the next one.
      if (typeof state === 'number' ? !isAfterCrash : !state.willRestart) browsers.reload();
      if (typeof state === 'number') return say('Ready.');
      const { title, place, message, willRestart } = state;
      lastLine = '';
      if (place) watcher.follow([place.file]);
      const next = willRestart ? 'Restarting.' : 'Waiting for a change.';
      console.error(escapeControls(`${title}. ${place ? `See ${nameOf(place)}.` : message} ${next}`));
    },
  );

  const server = createServer(
    (req, res) => void handleRequest(req, res, supervisor, browsers).catch(() => res.destroy()),
  );
  const origin = await listenOn(address, () => once(server.listen(address), 'listening').then(() => server));
  let reloading: NodeJS.Timeout | undefined;
  const watcher = await watchProject(location, (reaction, path) => {
    if (!isAsset(path)) checks.noteChange(path);
    if (reaction === 'check') return;
    // Other environments read each template once.
    const restarts = reaction === 'restart' || supervisor.hasFailed || env !== 'development';
    say(`${relative('.', path)} changed. ${restarts ? 'Restarting' : 'Reloading'}.`);
    clearTimeout(reloading);
    if (restarts) {
      checks.use(undefined);
      void supervisor.restart();
    } else reloading = setTimeout(() => browsers.reload(), settlingTime);
  });

  const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  say(`Listening on ${origin} (${env})`);
  await supervisor.restart();
  await signalled;
  await Promise.all([watcher.close(), supervisor.stop(), checks.stop()]);
  server.close().closeAllConnections();
}
