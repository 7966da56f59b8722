import type { Bootstrap } from 'forecourt';
import { seed } from './seeds/samples.js';

// These do what `forecourt db migrate` and `forecourt db seed` do, so that `npm start` is all that the site needs.
export default {
  tables: (services) => services['forecourt:migrations'].migrate(),
  samples: { needs: ['tables'], run: (services) => services.config.samples && seed(services.db, services) },
} satisfies Bootstrap;
