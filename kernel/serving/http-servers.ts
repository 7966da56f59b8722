import { once } from 'node:events';
import { createServer, type IncomingMessage, Server, type ServerResponse } from 'node:http';
import type { ListenOptions, Socket } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';

export type KoaCallback = (req: IncomingMessage, res: ServerResponse) => Promise<void>;

/** The app's HTTP servers, and how they stop without dropping a request. */
export class HttpServers {
  readonly #servers: Server[] = [];
  /** Each open connection, with its latest response. */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();
  #accepted = 0;
  #isDraining = false;

  async listen(listener: KoaCallback, options: ListenOptions): Promise<Server> {
    const server = createServer((req, res) => {
      this.#connections.set(req.socket, res);
      if (this.#isDraining) res.shouldKeepAlive = false;
      void listener(req, res);
    }).on('connection', (socket) => {
      this.#accepted++;
      this.#connections.set(socket, undefined);
      socket.once('close', () => this.#connections.delete(socket));
    });
    await once(server.listen(options), 'listening');
    this.#servers.push(server);
    return server;
  }

  /** Stops listening, and waits for the connections and for `isBusy`. Returns whether a request had to be cut off. */
  async drain(deadline: number, linger: number, isBusy: () => boolean): Promise<boolean> {
    if (this.#servers.length > 0) await this.#acceptBacklog(Math.min(deadline, Date.now() + 1000));
    // `close()` would drop idle connections, though a request may be on its way over one.
    for (const server of this.#servers) Object.assign(server, { closeIdleConnections() {} }).close();
    // Not sooner: clients would react with new connections, just as the port closes.
    this.#isDraining = true;
    for (const res of this.#connections.values()) if (res) res.shouldKeepAlive = false;

    const isResponding = (): boolean => [...this.#connections.values()].some((res) => res?.writableFinished === false);
    let quietSince = Date.now();
    while ((isBusy() || this.#connections.size > 0) && Date.now() < deadline) {
      if (isResponding()) quietSince = Date.now();
      else if (Date.now() - quietSince >= linger) this.#closeIdle();
      await setTimeout(5);
    }
    const isCutOff = isBusy() || isResponding();
    for (const socket of this.#connections.keys()) socket.destroy();
    return isCutOff;
  }

  /** Closing a port resets the connections that wait to be accepted, and Node takes one in each turn of its loop. */
  async #acceptBacklog(until: number): Promise<void> {
    await setImmediate();
    for (let seen = -1; seen !== this.#accepted && Date.now() < until; await setImmediate()) seen = this.#accepted;
  }

  #closeIdle(): void {
    for (const server of this.#servers) Server.prototype.closeIdleConnections.call(server);
    // Browsers connect ahead of need, and Node does not count those as idle.
    for (const socket of this.#connections.keys()) if (socket.bytesRead === 0) socket.destroy();
  }
}
