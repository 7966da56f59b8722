import { definePlugin } from 'forecourt';

export default definePlugin({
  name: 'tide',
  hooks: (_, { level }) => ({
    boot({ consoleCommands }) {
      consoleCommands.add('count boats', {
        description: 'count the boats whose names begin in a given way',
        arguments: '[prefix]',
        async run({ args: [prefix = ''] }, { db }) {
          const boats = await db.selectFrom('boats').select('id').where('name', 'like', `${prefix}%`).execute();
          return { text: `${boats.length} at ${level} tide` };
        },
      });
    },
    routeStartup({ response, view }) {
      response.setHeader('X-Tide', level);
      view.assign('tide', level);
    },
  }),
});
