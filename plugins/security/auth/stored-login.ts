import type { Exchange } from '../../../kernel/index.js';
import type { Identity } from '../auth-table/index.js';
import type { SessionNamespace } from '../session/index.js';

/** When and how the identity was last verified. Sessions from 0.1.0 do not have this. */
interface Verification {
  /** When the identity was last known to be right, in milliseconds since 1970. */
  readonly at: number;
  /** What the user typed to log in. */
  readonly name?: string;
}

/** 0.1.0 stored a BIT(1) column as base64, so a flag that was off read as true. */
function withBitsAsNumbers(identity: Identity): Identity {
  const fixed = (value: unknown): unknown => (value === 'AA==' ? 0 : value === 'AQ==' ? 1 : value);
  return Object.fromEntries(Object.entries(identity).map(([field, value]) => [field, fixed(value)]));
}

function hasSameVersion(stored: Identity, current: Identity, field: string | undefined): boolean {
  // A driver may return a large integer as text.
  const versionOf = (value: unknown): string => JSON.stringify(value ?? 0).replaceAll('"', '');
  return field === undefined || versionOf(stored[field]) === versionOf(current[field]);
}

/** The login in the session, kept up to date through the `forecourt:identityRefresher` service if there is one. */
export class StoredLogin {
  readonly #exchange: Exchange;
  #namespace: SessionNamespace | undefined;
  /** One refresh serves the whole request. */
  #refreshed: Promise<Identity | undefined> | undefined;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
  }

  get #values(): SessionNamespace {
    return (this.#namespace ??= this.#exchange.session.namespace('auth'));
  }

  /** The identity as the session has it. */
  async read(): Promise<Identity | undefined> {
    const identity = await this.#values.get<Identity>('identity');
    return identity && !(await this.#values.get('check')) ? withBitsAsNumbers(identity) : identity;
  }

  /** Returns the identity, refreshed if that is due. Calls `revoke` if the user is gone or has a new version. */
  async current(revoke: () => Promise<void>): Promise<Identity | undefined> {
    const stored = await this.read();
    if (!stored || !this.#exchange.services.container.hasRegistration('forecourt:identityRefresher')) return stored;
    return structuredClone(await (this.#refreshed ??= this.#refresh(stored, revoke)));
  }

  async write(identity: Identity, name: string | undefined): Promise<void> {
    await this.#values.set('identity', identity);
    await this.#values.set('check', { at: Date.now(), name } satisfies Verification);
    this.#refreshed = Promise.resolve(await this.read());
  }

  async #refresh(stored: Identity, revoke: () => Promise<void>): Promise<Identity | undefined> {
    const refresher = this.#exchange.services['forecourt:identityRefresher'];
    const [check, now] = [await this.#values.get<Verification>('check'), Date.now()];
    // A time in the future, from a clock that was wrong, must not put the refresh off.
    if (check && check.at <= now && now < check.at + refresher.interval * 1000) return stored;
    const found = await refresher.refresh({ identity: stored, name: check?.name });
    const identity = found && hasSameVersion(stored, found, refresher.versionField) ? found : undefined;
    try {
      if (!identity) await revoke();
      else {
        await this.#values.set('identity', identity);
        // With no interval the time is never needed, and an unchanged user costs no write.
        if (refresher.interval > 0) await this.#values.set('check', { ...check, at: now } satisfies Verification);
      }
    } catch (error) {
      // A stream may refresh after the session has been saved. The next request then stores the result.
      if ((error as NodeJS.ErrnoException).code !== 'SESSION_CLOSED') throw error;
    }
    return identity;
  }
}
