// The example site, with compilation on or off and a number of wishes in a SQLite database. It prints its port.
import { createApp } from 'forecourt';

const [compile, count, dbname = ':memory:'] = process.argv.slice(2);
const root = new URL('../../examples/wishlist/application', import.meta.url);
const app = await createApp({
  root,
  env: 'testing',
  config: { resources: { view: { compile }, db: { params: { dbname } } } },
});
const { wishes } = app.services;
for (let at = await wishes.count(); at < Number(count); at++) {
  await wishes.add({ owner: 'ada', title: `Kite & string no. ${at}`, note: 'Any colour will do. '.repeat(at % 6) });
}
console.log((await app.listen({ port: 0, host: '127.0.0.1' })).address().port);
