import type { Plugin } from 'forecourt';

export interface AuditEntry {
  readonly method: string;
  readonly path: string;
  readonly status: number;
  readonly at: Date;
}

export interface AuditTrail {
  record(change: Omit<AuditEntry, 'at'>): void;
  /** Newest first. */
  latest(): readonly AuditEntry[];
}

declare module 'forecourt/kernel' {
  interface Services {
    auditTrail: AuditTrail;
  }
  interface Events {
    'audit:entry': AuditEntry;
  }
}

export default function audit(options?: { keep?: number }): Plugin;
