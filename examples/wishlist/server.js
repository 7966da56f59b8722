import { closeOnSignals, createApp } from 'forecourt';

const app = await createApp({ root: new URL('./application', import.meta.url) });
closeOnSignals(app);
const server = await app.listen({ port: Number(process.env.PORT ?? 3000), host: '127.0.0.1' });
console.log(`The wish list is at http://127.0.0.1:${server.address().port}/`);
