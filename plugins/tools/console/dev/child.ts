import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { type App, closeOnSignals, hasCrashed } from '../../../index.js';
import { optionalService, printableError, redactText, withoutQueryValues } from '../../../kit/index.js';
import { printBootWarnings } from '../boot-warnings.js';
import { hasDeclarations, writeDeclarations } from '../declarations/file.js';
import { exitWithParent } from '../exit-with-parent.js';
import type { Project } from '../project.js';
import { untilExit } from './address.js';
import { encodedFactsOf } from './checker.js';

export interface Fault {
  readonly message: string;
  readonly stack: string;
}

/** What the application's process tells its parent. */
export interface Report {
  readonly port?: number;
  readonly imported?: readonly string[];
  readonly fault?: Fault;
  /** The application has crashed, and is finishing its open requests. */
  readonly isStopping?: boolean;
  /** The answer to `factsRequest`. */
  readonly facts?: { readonly encoded?: string } | { readonly error: string };
}

/** The message with which the parent asks for the facts that the template check needs. */
export const factsRequest = 'forecourt:facts';

/** The variable that holds the parent's process id. */
export const parentVariable = 'FORECOURT_DEV_PARENT';

export const isChild = (): boolean => process.send !== undefined && parentVariable in process.env;

const sendToParent = (report: Report): Promise<unknown> => new Promise((resolve) => process.send?.(report, resolve));

const faultOf = (error: unknown): Fault => ({
  message: error instanceof Error ? redactText(withoutQueryValues(error).message) : printableError(error),
  stack: printableError(error),
});

/** Node has no list of its ES modules, but a debugger is told of each. */
async function importedFiles(): Promise<string[]> {
  if (!process.features.inspector) return [];
  const session = new (await import('node:inspector')).Session();
  const urls: string[] = [];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls.filter((url) => url.startsWith('file:')).map((url) => fileURLToPath(url));
}

/** Keeps the declarations current, if the project has them. The watcher does not restart for a `.d.ts` file. */
function refreshDeclarations(app: App, root: string | undefined): void {
  try {
    if (root !== undefined && hasDeclarations(root)) writeDeclarations(app, root);
  } catch (error) {
    console.error(`The declarations of routes and actions were not updated. ${String(error)}`);
  }
}

async function sendFacts(app: App): Promise<void> {
  const facts = await encodedFactsOf(app).then(
    (encoded) => ({ encoded }),
    (error: unknown) => ({ error: faultOf(error).message }),
  );
  await sendToParent({ facts });
}

/** Runs the application for `forecourt dev`, on a port that only the parent is told. */
export async function serveAsChild(project: Project, env: string): Promise<never> {
  exitWithParent(Number(process.env[parentVariable]), 1000);
  delete process.env[parentVariable];
  try {
    const app = await project.boot((options) => ({ ...options, env }));
    printBootWarnings(app);
    // Speed matters less here than knowing which request set a timer that throws.
    optionalService(app, 'forecourt:logControl')?.followRequests();
    closeOnSignals(app, { linger: 0, timeout: 2000 });
    process.on(
      'uncaughtExceptionMonitor',
      (error) => void sendToParent({ fault: faultOf(error), isStopping: hasCrashed() }),
    );
    refreshDeclarations(app, (await project.options()).root);
    process.on('message', (message) => message === factsRequest && void sendFacts(app));
    const server = await app.listen({ port: 0, host: '127.0.0.1' });
    await sendToParent({ port: (server.address() as AddressInfo).port });
    await sendToParent({ imported: await importedFiles() });
  } catch (error) {
    await sendToParent({ fault: faultOf(error), imported: await importedFiles() });
    const cause = error instanceof Error && error.cause;
    if (!(cause instanceof SyntaxError)) throw error;
    // Node tells where JavaScript's syntax is wrong only if nothing catches the error.
    void Promise.reject(cause);
  }
  return untilExit();
}
