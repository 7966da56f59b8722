export function testSource(rootUrl: string, isTyped: boolean): string {
  const text = isTyped ? ': string' : '';
  return `import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestApp } from 'forecourt/testing';

const app = await createTestApp({ root: new URL(${rootUrl}, import.meta.url) });
after(() => app.close());

const password = 'a long first password';
const newPassword = 'a long second password';

/** Sends a form that mails a link, and returns the link's path. */
async function askForLink(path${text}, email${text}) {
  await app.client().post(path, { form: { email } });
  const link = new URL(app.outbox.at(-1)?.text?.match(/http\\S+token=\\w+/)?.[0] ?? '');
  return link.pathname + link.search;
}

async function signUp(email${text}) {
  const link = await askForLink('/auth/sign-up', email);
  assert.match((await app.client().post(link, { form: { password } })).body, /Your account is ready/);
  return link;
}

async function logIn(email${text}) {
  const client = app.client();
  const page = await client.post('/auth/login', { form: { email, password, remember: true } });
  assert.match(page.body, /You are logged in/);
  return client;
}

test('a visitor signs up, logs in and logs out', async () => {
  const link = await signUp('Ann@example.com');
  assert.equal((await app.client().get(link)).status, 410);
  const client = await logIn('ann@example.com');
  await client.post('/auth/logout');
  assert.match((await client.get('/account')).body, /<h1>Log in/);
});

test('an address that is not confirmed cannot log in', async () => {
  await askForLink('/auth/sign-up', 'bob@example.com');
  const page = await app.client().post('/auth/login', { form: { email: 'bob@example.com', password } });
  assert.equal(page.status, 422);
  assert.match(page.body, /The address or the password is wrong/);
});

test('a sign-up does not tell that an address is taken', async () => {
  await signUp('cy@example.com');
  const page = await app.client().post('/auth/sign-up', { form: { email: 'cy@example.com' } });
  assert.match(page.body, /Check your mail/);
  assert.equal(app.outbox.at(-1)?.subject, 'Choose a new password');
});

test('a reset link works once, and logs other browsers out', async () => {
  await signUp('di@example.com');
  const other = await logIn('di@example.com');
  const link = await askForLink('/auth/forgot', 'di@example.com');
  const client = app.client();
  assert.equal((await client.get(link)).status, 200);
  assert.match((await client.post(link, { form: { password: newPassword } })).body, /Your password was changed/);
  assert.equal((await client.post(link, { form: { password } })).status, 410);
  assert.match((await other.get('/account')).body, /<h1>Log in/);

  const page = await client.post('/auth/login', { form: { email: 'di@example.com', password: newPassword } });
  assert.match(page.body, /You are logged in/);
});

test('a change of password needs the current one, and logs other browsers out', async () => {
  await signUp('ed@example.com');
  const [client, other] = [await logIn('ed@example.com'), await logIn('ed@example.com')];
  const change = (currentPassword${text}) =>
    client.post('/account/password', { form: { currentPassword, password: newPassword } });
  assert.equal((await change('a wrong password')).status, 422);
  assert.match((await change(password)).body, /You are logged in/);
  assert.match((await other.get('/account')).body, /<h1>Log in/);
});
`;
}
