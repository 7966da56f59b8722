// Written by `forecourt db types`, which replaces this file. Delete this line to keep your own edits.
import type { ColumnType, Generated } from 'kysely';
import 'forecourt/plugins/db';

declare module 'forecourt/plugins/db' {
  interface Tables {
    one_time_tokens: {
      hash: string;
      purpose: string;
      user_id: string | null;
      data: string | null;
      expires_at: number | bigint;
    };
    pictures: {
      wish: string;
      type: string;
      bytes: ColumnType<Buffer, Buffer | Uint8Array, Buffer | Uint8Array>;
    };
    users: {
      name: string;
      password: string;
      role: string;
      id: string | null;
      login_version: Generated<number>;
      email: string | null;
    };
    wishes: {
      id: string;
      owner: string;
      title: string;
      note: string;
      reserver: string | null;
    };
  }
}
