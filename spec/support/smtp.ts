import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/** An SMTP server on loopback. `transport` is the config that reaches it, and `received` has what it took. */
export async function startSmtp(t, options = {}) {
  const received = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    closeTimeout: 50,
    async onData(stream, { envelope, user, secure }, done) {
      const to = envelope.rcptTo.map(({ address }) => address);
      received.push({ from: envelope.mailFrom.address, to, user, secure, raw: await text(stream) });
      done();
    },
    ...options,
  });
  // A client that gives up is no fault of the server's.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => new Promise((resolve) => server.close(resolve)));
  return { received, transport: { type: 'smtp', host: '127.0.0.1', port: server.server.address().port } };
}
