// The cost of escaping by context. It is smaller than the machine's drift, so both servers share one core at the same time.
import { join } from 'node:path';
import { cases, checkResponse } from './cases.js';
import { loadInBackground, setting, withServer } from './load.js';
import { ratioOf } from './statistics.js';

const race = cases.page;
const serve = (name, work) =>
  withServer([join(import.meta.dirname, 'server.js'), race.site, name], (origin, _, cpuTime) =>
    work({ origin, cpuTime }),
  );

async function rateByCpu({ origin, cpuTime }) {
  await checkResponse(race, origin);
  await loadInBackground(origin + race.path, 8);
  const before = await cpuTime();
  const count = await loadInBackground(origin + race.path, 4);
  return count / ((await cpuTime()) - before);
}

const rounds = [];
for (let round = 0; round < 5; round++) {
  const both = (plain) =>
    serve('Forecourt, contextual', (contextual) => Promise.all([contextual, plain].map(rateByCpu)));
  rounds.push(await serve('Forecourt', both));
}
const [contextual, plain] = [0, 1].map((at) => rounds.map((rates) => rates[at]));
console.log(setting);
console.log(`With escaping by context, the simple page keeps ${ratioOf(contextual, plain)} of its rate.`);
