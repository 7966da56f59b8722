import type { Bootstrap } from 'forecourt';

export default {
  harbourName({ config, views }) {
    views.globals.harbour = config.harbour.name;
    return config.harbour.name;
  },
} satisfies Bootstrap;
