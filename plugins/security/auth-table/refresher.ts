import { type Identity, identityOf, type IdentitySettings, jsonSafe } from './identity.js';
import { type Row, textOf, type Users } from './users.js';

/** The optional `forecourt:identityRefresher` service, through which `auth` keeps a stored identity up to date. */
export interface IdentityRefresher {
  /** Seconds after which an identity is read again. 0 is every request. */
  readonly interval: number;
  /** The identity's field that changes when the user's sessions must end. An identity without it has version 0. */
  readonly versionField?: string;
  /** The identity's field that, with `id`, tells a user from a later one who was given the same id. */
  readonly nameField?: string;
  /**
   * Returns the user's current identity, or `undefined` to log the user out. Throws if it cannot tell.
   * `name` is what the user typed to log in, if that is known.
   */
  refresh(login: { identity: Identity; name?: string }): Promise<Identity | undefined>;
}

interface Settings extends IdentitySettings {
  identityColumn: string;
}

/** Decodes a name from a binary column, which the identity has as base64. Returns empty text for anything else. */
function fromBase64(text: string): string {
  const name = Buffer.from(text, 'base64').toString();
  // Some databases reject a NUL, and no login has one.
  return Buffer.from(name).toString('base64') === text && !name.includes('\0') ? name : '';
}

/** Reads a logged-in user's row again, under the same conditions as a login. */
export function tableRefresher(users: Users, settings: Settings, interval: number): IdentityRefresher {
  const { identityColumn } = settings;

  /** A name or an id can be reused by a new account, so both must still match if the identity has them. */
  function isSameUser(identity: Identity, row: Row): boolean {
    const [id, name] = [textOf(identity.id), textOf(identity[identityColumn]).toLowerCase()];
    if (id !== '' && 'id' in row && id !== textOf(jsonSafe(row.id))) return false;
    return name === '' || name === textOf(jsonSafe(row[identityColumn])).toLowerCase();
  }

  async function findRow(identity: Identity, typedName = ''): Promise<Row | undefined> {
    const stored = textOf(identity[identityColumn]);
    const names = new Set([stored, typedName || fromBase64(stored)].filter(Boolean));
    for (const name of names) {
      const row = await users.find(name);
      if (row && isSameUser(identity, row)) return row;
    }
    const id = textOf(identity.id);
    return names.size === 0 && id !== '' ? users.find(id, 'id') : undefined;
  }

  return {
    interval,
    versionField: settings.versionColumn,
    nameField: identityColumn,
    async refresh({ identity, name }) {
      const row = await findRow(identity, name);
      return row && identityOf(row, settings);
    },
  };
}
