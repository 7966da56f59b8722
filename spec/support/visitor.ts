import { form } from './app.js';

/** A browser as far as cookies and Accept go. It follows no redirects. */
export function visitorOf(app) {
  const jar = new Map();
  const send = async (request) => {
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const answer = await app.inject({ ...request, headers: { accept: 'text/html', cookie, ...request.headers } });
    for (const line of answer.headers['set-cookie'] ?? []) {
      const [, name, value] = /^(.*?)=([^;]*)/.exec(line);
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    return { ...answer, location: answer.headers.location };
  };
  return {
    jar,
    get: (url, headers?) => send({ url, headers }),
    post: (url, fields = {}) => send(form(url, new URLSearchParams(fields).toString())),
    json: (url, value) => send(form(url, JSON.stringify(value), 'POST', { 'content-type': 'application/json' })),
    async upload(url, fields) {
      const data = new FormData();
      for (const [name, value] of Object.entries(fields)) data.append(name, value);
      const encoded = new Response(data);
      return send(form(url, Buffer.from(await encoded.arrayBuffer()), 'POST', Object.fromEntries(encoded.headers)));
    },
  };
}
