import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { textFormatVariable } from '../../../services/log/index.js';
import { hasColors, writeSafely } from '../../../kit/index.js';
import { factsRequest, type Fault, parentVariable, type Report } from './child.js';
import { type Failure, placeIn } from './failure.js';

/** One run of the application's process, from start to exit. */
export class Run {
  /** Its port, once it listens. */
  readonly listening: Promise<number>;
  /** Resolves if it crashes and stops taking requests. */
  readonly stopping: Promise<void>;
  /** The failure to show after the process has exited. */
  readonly ended: Promise<Failure>;
  readonly #child: ChildProcess;
  #hasListened = false;
  #fault: Fault | undefined;
  #stderrTail = '';
  #onFacts: ((answer: Report['facts']) => void) | undefined;

  constructor(location: string, env: string, onImport: (files: readonly string[]) => void) {
    // The child's standard error is a pipe, so it cannot see the terminal itself.
    const colours = hasColors(process.stdout) && hasColors(process.stderr) && { FORCE_COLOR: '1' };
    this.#child = fork(process.argv[1] ?? '', ['dev', '--app', location, '--env', env], {
      env: {
        ...colours,
        ...process.env,
        APPLICATION_ENV: env,
        [textFormatVariable]: '1',
        [parentVariable]: String(process.pid),
      },
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    });
    this.#child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      writeSafely(process.stderr, text);
      this.#stderrTail = (this.#stderrTail + text).slice(-8000);
    });
    this.listening = new Promise((resolve) => {
      this.#child.on('message', ({ port, imported, fault, facts }: Report) => {
        if (facts) this.#onFacts?.(facts);
        this.#fault = fault ?? this.#fault;
        if (imported) onImport(imported);
        if (port === undefined) return;
        this.#hasListened = true;
        resolve(port);
      });
    });
    this.stopping = new Promise((resolve) => {
      this.#child.on('message', ({ isStopping }: Report) => isStopping && resolve());
    });
    // A process that the application started may hold the pipe open.
    const exited = once(this.#child, 'exit').then(() => sleep(300));
    this.ended = Promise.race([once(this.#child, 'close'), exited]).then(
      () => this.#failure(),
      (error: unknown) => ({ title: 'The application did not start', message: String(error), stack: '' }),
    );
    void this.ended.then(() => this.#onFacts?.(undefined));
  }

  /** Asks for the template check's facts. Returns nothing if there are no templates, or the process ends. */
  async facts(): Promise<string | undefined> {
    const answer = await new Promise<Report['facts']>((resolve) => {
      this.#onFacts = resolve;
      this.#child.send(factsRequest, (error) => error && resolve(undefined));
    });
    if (answer && 'error' in answer) throw new Error(answer.error);
    return answer?.encoded;
  }

  /** Stops the process, with a short timeout for open requests. */
  async stop(): Promise<void> {
    this.#child.kill('SIGTERM');
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), 3000);
    await this.ended;
    clearTimeout(timer);
  }

  #failure(): Failure {
    const { exitCode, signalCode } = this.#child;
    const { message, stack } = this.#fault ?? {
      message: `Its process ended with ${signalCode ?? `the exit code ${exitCode}`}.`,
      stack: stripVTControlCharacters(this.#stderrTail),
    };
    const title = this.#hasListened ? 'The application crashed' : 'The application did not start';
    return { title, message, stack, place: this.#fault && placeIn([message, stack, this.#stderrTail].join('\n')) };
  }
}
