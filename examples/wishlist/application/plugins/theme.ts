import { definePlugin } from 'forecourt';

/** The notebook theme has one script of its own. Every other still comes from views/scripts. */
export default definePlugin({
  name: 'theme',
  hooks: () => ({
    routeStartup({ request, view, ctx }) {
      const notebook = request.getCookie('theme') === 'notebook';
      if (notebook) view.addScriptPath(new URL('../themes/notebook', import.meta.url));
      view.assign('otherTheme', notebook ? 'plain' : 'notebook');
      ctx.vary('Cookie');
    },
  }),
});
