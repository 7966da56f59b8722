import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { asValue } from 'forecourt';
import { createTestApp } from 'forecourt/testing';
import { boot, coded, controller, plugin, tempFolder } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';
import { startSmtp } from '../../support/smtp.js';

const note = { to: 'ann@harbour.test', subject: 'Tides', text: 'High at six.' };
const welcome = { to: note.to, subject: 'Welcome', template: 'mail/welcome', data: { name: 'A & <B>' } };
const views = {
  'mail/welcome': `<p>{{ 'hello' | t }} {{ name }}</p><a href="{{ '/go?a=1&b=2' | server_url }}">Go</a>`,
  'mail/both': '<b>{{ name }}</b>',
  'mail/both.txt': '{{ name }}',
  'mail/plain.txt': 'Plain',
};
const layouts = { mail: '<title>{{ subject }}</title><main>{{ content }}</main>', 'mail.txt': '{{ content }} Bye' };

function indexAction() {
  this.exchange.services.mail.sendLater(welcome);
  this.response.body = 'ok';
}
const parts = { views, layouts, controllers: { index: controller({ indexAction }) } };

async function testApp(t, resources = {}, options = {}) {
  const app = await createTestApp({ ...parts, config: { resources }, ...options });
  t.after(() => app.close());
  return app;
}

async function mailOver(t, transport, settings = {}) {
  const mail = { defaultFrom: 'office@harbour.test', transport, ...settings };
  const app = await boot(t, { ...parts, resources: { mail } });
  return Object.assign(app, { send: (message = note) => app.services.mail.send(message) });
}

test('a template gives both parts, in its layout and locale', async (t) => {
  const app = await testApp(t, { locale: { messages: { en: { hello: 'Hello' }, de: { hello: 'Hallo' } } } });
  const send = (fields) => app.services.mail.send({ ...welcome, ...fields });
  const { html, text, links } = await send({ locale: 'de' });
  assert.match(html, /^<title>Welcome<\/title><main><p>Hallo A &amp; &lt;B&gt;<\/p>/);
  assert.equal(text, 'Hallo A & <B>\n\nGo <http://localhost/go?a=1&b=2>');
  assert.deepEqual(links, ['http://localhost/go?a=1&b=2']);
  assert.match((await send({ locale: 'fr' })).text, /^Hello/);
  assert.equal((await send({ template: 'mail/both.liquid' })).text, 'A & <B> Bye');
  assert.equal((await send({ template: 'mail/both', layout: false })).html, '<b>A &amp; &lt;B&gt;</b>');
  assert.equal((await send({ template: 'mail/plain' })).html, '');
  const list = '<!doctype html><style>p{}</style><!-- x --><ul><li>One<li><img alt="Two"></ul>a<br>b';
  assert.equal((await send({ template: undefined, html: list })).text, '- One\n- Two\n\na\nb');
  assert.equal(app.outbox.length, 6);
});

test('links take their host from the config, and never from the request', async (t) => {
  const proxy = { publicUrl: 'https://public.test' };
  for (const [resources, origin] of [
    [{ view: { serverUrl: 'https://view.test' }, proxy }, 'https://view.test'],
    [{ proxy }, 'https://public.test'],
    [{}, 'http://localhost'],
  ]) {
    const app = await testApp(t, resources);
    await app.client().get('http://other.test/');
    assert.deepEqual(app.outbox[0].links, [`${origin}/go?a=1&b=2`]);
  }
  const app = await mailOver(t, { type: 'file', path: tempFolder(t) });
  await assert.rejects(app.send(welcome), coded('SERVER_URL_MISSING'));
});

test('a bad message gets a coded error', async (t) => {
  const app = await testApp(t, { mail: { maxAttachmentSize: 5 } });
  const folder = tempFolder(t, { 'big.txt': '123456' });
  const addresses = ['', 'ann', 'a@b.test, c@d.test', 'a@b.test\r\nBcc: c@d.test', '-oQ@b.test', 'Ann <a@b.test>', {}];
  for (const [fields, ...expected] of [
    ...addresses.map((to) => [{ to }, 'MAIL_ADDRESS', '"to"']),
    [{ to: undefined }, 'MAIL_ADDRESS', '0 recipients'],
    [{ bcc: Array(100).fill(note.to) }, 'MAIL_ADDRESS', '101'],
    [{ subject: undefined }, 'MAIL_INVALID', 'subject'],
    [{ text: undefined }, 'MAIL_INVALID', 'template'],
    [{ text: { path: join(folder, 'big.txt') } }, 'MAIL_INVALID', 'message.text'],
    [{ replyTo: [note.to, 'bo@harbour.test'] }, 'MAIL_ADDRESS', '"replyTo"'],
    [{ html: 'x'.repeat(10_000_001) }, 'MAIL_INVALID', 'message.html', '10000000'],
    [{ headers: { ['x'.repeat(77)]: 'a' } }, 'MAIL_INVALID', 'headers'],
    [{ headers: Object.fromEntries(Array.from({ length: 101 }, (_, at) => [`x-${at}`, 'a'])) }, 'MAIL_INVALID', '100'],
    [{ attachments: [{ content: 'a', cid: 'x'.repeat(256) }] }, 'MAIL_INVALID', 'cid'],
    [{ attachments: [{ content: 'a', contentType: `a/${'x'.repeat(254)}` }] }, 'MAIL_INVALID', 'contentType'],
    [{ raw: 'x' }, 'MAIL_INVALID', 'raw'],
    [{ headers: { bcc: note.to } }, 'MAIL_INVALID', 'headers'],
    [{ attachments: [{ content: { path: join(folder, 'big.txt') } }] }, 'MAIL_INVALID', 'content'],
    [{ attachments: [{ path: folder }] }, 'MAIL_ATTACHMENT', 'readable file'],
    [{ attachments: [{ path: 'data:text/plain,a' }] }, 'MAIL_ATTACHMENT', 'readable file'],
    [{ attachments: [{ path: join(folder, 'big.txt') }] }, 'MAIL_ATTACHMENT', 'maxAttachmentSize'],
    [{ text: undefined, template: 'mail/none' }, 'TEMPLATE_NOT_FOUND', 'mail/none.liquid', 'mail/none.txt.liquid'],
    [{ text: undefined, template: 'mail/both', layout: 'none' }, 'TEMPLATE_NOT_FOUND', 'none.liquid'],
  ])
    await assert.rejects(app.services.mail.send({ ...note, ...fields }), coded(...expected));
  assert.deepEqual(app.outbox, []);
  await assert.rejects((await boot(t)).services.mail.send(note), coded('MAIL_ADDRESS', 'defaultFrom'));
});

test('development and the test kit deliver nothing, and the development pages show the message', async (t) => {
  const path = tempFolder(t);
  const mail = { defaultFrom: 'office@harbour.test', transport: { type: 'file', path } };
  await (await testApp(t, { mail }, { env: 'production' })).services.mail.send(note);
  const app = await boot(t, { ...parts, env: 'development', resources: { mail } });
  const get = (url) => app.get(url, { host: '127.0.0.1:4100' });
  await get('/none');
  await app.get('/none', { host: 'other.test:81' });
  await app.services.mail.send({ ...welcome, subject: '<script>' });
  await app.services.mail.send({ ...note, html: '<img src="cid:logo">', attachments: [{ content: 'a', cid: 'logo' }] });
  assert.deepEqual(readdirSync(path), []);

  assert.match((await get('/_forecourt/mail')).body, /mail\/2.*mail\/1.*&lt;script&gt;/s);
  const { body } = await get('/_forecourt/mail/1');
  assert.match(body, /<a href="http:\/\/127\.0\.0\.1:4100\/go\?a=1&amp;b=2"/);
  assert.doesNotMatch(body, /<script>|<B>/);
  const frame = await get('/_forecourt/mail/2/html');
  assert.match(frame.headers['content-security-policy'], /^sandbox allow-popups [^;]*; default-src 'none'/);
  assert.equal(frame.body, '<base target="_blank"><img src="data:image/png;base64,YQ==">');
  assert.equal((await app.get('/_forecourt/mail/1', { host: 'other.test' })).status, 403);
  for (let count = 0; count < 49; count++) await app.services.mail.send(note);
  assert.deepEqual([(await get('/_forecourt/mail/1')).status, (await get('/_forecourt/mail/2')).status], [404, 200]);
});

test("ZF1's keys are read in any case, and a config for PHP still boots", async (t) => {
  const path = tempFolder(t);
  const app = await bootIni(
    t,
    `resources.Mail.TRANSPORT.Type = Zend_Mail_Transport_File
resources.Mail.TRANSPORT.PATH = "${path}"
resources.Mail.TRANSPORT.register = true
resources.Mail.defaultfrom.Email = office@harbour.test
resources.Mail.defaultfrom.NAME = "Harbour Office"
resources.Mail.DefaultReplyTo.email = help@harbour.test`,
  );
  await app.services.mail.send(note);
  const raw = readFileSync(join(path, readdirSync(path)[0]), 'utf8');
  assert.match(raw, /^From: Harbour Office <office@harbour.test>\r$/m);
  assert.match(raw, /^Reply-To: help@harbour.test\r$/m);
  assert.deepEqual(warningsOf(app), []);

  for (const key of ['type = My_Transport', 'type = smtp', 'hots = a', 'parameters = -t']) {
    const odd = await bootIni(t, `resources.mail.transport.${key}`);
    assert.match(warningsOf(odd).join(), /No mail can be sent. Correct resources.mail.transport/);
    await assert.rejects(odd.services.mail.send(note), coded('MAIL_CONFIG'));
  }
});

test("the application's own mail service wins, and steps can use the built-in one", async (t) => {
  const services = { mail: asValue('own') };
  const late = await boot(t);
  await late.plugins.register(plugin('mailer', {}, { services }));
  for (const app of [
    late,
    await boot(t, { services, resources: { mail: { apiUrl: 'x' } } }),
    await boot(t, { plugins: [plugin('mailer', {}, { services })] }),
    await bootIni(t, 'resources.mail.apiUrl = x', { 'bootstrap.js': "export default { mail: () => 'own' };" }),
  ])
    assert.deepEqual([app.services.mail, warningsOf(app)], ['own', []]);
  const app = await bootIni(t, '', { 'bootstrap.js': 'export default { kind: ({ mail }) => typeof mail.send };' });
  assert.equal(app.services.kind, 'function');
});

describe('over SMTP', { concurrency: true }, () => {
  test('a message arrives whole, and line breaks add no header', async (t) => {
    const onAuth = ({ username, password, method }, _, done) => done(null, { user: [method, username, password] });
    const { transport, received } = await startSmtp(t, { onAuth });
    const app = await mailOver(t, { ...transport, auth: 'Login', username: 'office', password: 1234 });
    const injected = '\r\nX-Injected: 1';
    await app.send({
      to: { email: note.to, name: `Ann", <x@other.test>${injected}` },
      bcc: 'hidden@harbour.test',
      subject: `Tides${injected}`,
      headers: { 'X-Tide': `high${injected}` },
      template: 'mail/both',
      attachments: [
        { path: join(tempFolder(t, { 'a.csv': '1,2' }), 'a.csv') },
        { filename: `b${injected}`, content: 'b' },
      ],
    });
    const [{ raw, to, user }] = received;
    assert.deepEqual(
      [to, user],
      [
        [note.to, 'hidden@harbour.test'],
        ['LOGIN', 'office', '1234'],
      ],
    );
    assert.doesNotMatch(raw, /^X-Injected|hidden@/im);
    assert.match(raw, /^Subject: Tides X-Injected: 1\r$.*text\/plain.*text\/html.*text\/csv; name=a.csv.*MSwy/ms);
  });

  test('rejected recipients are named', async (t) => {
    const onRcptTo = ({ address }, _, done) => done(address === note.to ? null : new Error('No such user'));
    const { transport, received } = await startSmtp(t, { onRcptTo });
    const app = await mailOver(t, transport);
    await Promise.all([
      assert.rejects(app.send({ ...note, to: 'bo@harbour.test' }), coded('MAIL_REJECTED', 'No such user')),
      assert.rejects(app.send({ ...note, cc: 'bo@harbour.test' }), {
        code: 'MAIL_PARTLY_REJECTED',
        rejected: ['bo@harbour.test'],
      }),
    ]);
    assert.deepEqual(
      received.map(({ to }) => to),
      [[note.to]],
    );
  });

  test('ssl = tls sends nothing to a server without STARTTLS', async (t) => {
    const { transport, received } = await startSmtp(t, { onAuth: () => received.push('login') });
    const app = await mailOver(t, { ...transport, ssl: 'TLS', username: 'office', password: 'hunter2' });
    await assert.rejects(app.send(), coded('MAIL_FAILED', 'STARTTLS'));
    assert.deepEqual(received, []);
  });

  test('sendLater is awaited at close, and logs a failure without the password', async (t) => {
    const onAuth = ({ password }, _, done) => done(new Error(`Wrong: ${password} ${btoa(password)}`));
    const { transport, received } = await startSmtp(t, { onAuth });
    const good = await mailOver(t, transport);
    const bad = await mailOver(t, { ...transport, username: 'office', password: 'hunter2' });
    for (const app of [good, bad]) app.services.mail.sendLater(note);
    await Promise.all([good.close(), bad.close()]);
    assert.equal(received.length, 1);
    assert.match(JSON.stringify(bad.logged), /MAIL_FAILED.*Wrong/);
    assert.doesNotMatch(JSON.stringify(bad.logged), /hunter2|aHVudGVyMg/);
  });

  test('a server that never finishes its greeting is cut off, and one that is down is reported', async (t) => {
    const server = createServer((socket) => {
      const drip = setInterval(() => socket.write('220-wait\r\n'), 10);
      socket.on('error', () => {}).on('close', () => clearInterval(drip));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const transport = { type: 'smtp', host: '127.0.0.1', port: server.address().port };
    await assert.rejects((await mailOver(t, transport, { timeout: 150 })).send(), coded('MAIL_TIMEOUT', '150 ms'));
    // This waits for the connection to end.
    await once(server.close(), 'close');
    await assert.rejects((await mailOver(t, transport)).send(), coded('MAIL_FAILED', 'ECONNREFUSED'));
  });
});

test('sendmail gets its arguments with no shell, and is stopped if it hangs', async (t) => {
  const folder = tempFolder(t);
  const program = (name, script) => {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    return join(folder, name);
  };
  const path = program('sendmail', 'echo "$@" > "$0.out"; cat >> "$0.out"');
  await (await mailOver(t, { path, parameters: '-odb' })).send({ ...note, bcc: '$HOME@harbour.test' });
  const [args, ...lines] = readFileSync(`${path}.out`, 'utf8').split('\n');
  assert.equal(args, '-i -f office@harbour.test -odb -- ann@harbour.test $HOME@harbour.test');
  assert.ok(lines.includes('Subject: Tides') && !lines.join().includes('HOME'));
  const failing = await mailOver(t, { path: program('failing', 'echo full >&2; exit 75') });
  await assert.rejects(failing.send(), coded('MAIL_FAILED', '75', 'full'));
  const hanging = await mailOver(t, { path: program('hanging', 'exec sleep 60') }, { timeout: 30 });
  await assert.rejects(hanging.send(), coded('MAIL_TIMEOUT'));
});

test('a tag that never ends stays text, however long it is', async (t) => {
  const html = `<${'a'.repeat(1_000_000)}`;
  const { text } = await (await testApp(t)).services.mail.send({ to: note.to, subject: 'Long', html });
  assert.ok(text === html);
});

test("a late greeting is awaited for the whole timeout, past nodemailer's own 30 seconds", async (t) => {
  const server = createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const app = await mailOver(t, { type: 'smtp', host: '127.0.0.1', port: server.address().port }, { timeout: 60_000 });
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const refused = assert.rejects(app.send(), coded('MAIL_FAILED', 'Late but here'));
  const [socket] = await once(server, 'connection');
  // nodemailer starts its timer a few turns after it gets the socket.
  for (let turn = 0; turn < 50; turn++) await setImmediate();
  t.mock.timers.tick(45_000);
  t.mock.timers.reset();
  socket.on('error', () => {}).end('554 Late but here\r\n');
  await refused;
});
