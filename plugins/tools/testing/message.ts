export interface Message {
  readonly url: URL;
  readonly method: string;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  readonly ip: string;
}

/** What the server reads from a socket to tell who is there, and whether over TLS. */
export const socketFor = ({ url, ip }: Pick<Message, 'url' | 'ip'>): { remoteAddress: string; encrypted: boolean } => ({
  remoteAddress: ip,
  encrypted: url.protocol === 'https:',
});
