// Written by `forecourt db types`, which replaces this file. Delete this line to keep your own edits.
import type { ColumnType } from 'kysely';
import 'forecourt/plugins/db';

declare module 'forecourt/plugins/db' {
  interface Tables {
    pictures: {
      wish: string;
      type: string;
      bytes: ColumnType<Buffer, Buffer | Uint8Array, Buffer | Uint8Array>;
    };
    users: {
      name: string;
      password: string;
      role: string;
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
