// Serves the built site to this machine only. VitePress's own preview listens on every address.
import { preview } from 'vite';

const server = await preview({
  root: import.meta.dirname,
  appType: 'mpa',
  preview: { host: '127.0.0.1', port: Number(process.env.PORT ?? 4173) },
});
console.log(`http://127.0.0.1:${server.httpServer.address().port}`);
