export default {
  resources: {
    view: { globals: { site: 'Wish list' } },
    assets: { byConvention: true },
    router: {
      routes: {
        wish: { route: 'wish/:id', reqs: { id: '\\d+' }, defaults: { controller: 'wishes', action: 'show' } },
      },
    },
    navigation: {
      pages: [
        { label: 'All wishes', controller: 'wishes', pages: [{ label: 'One wish', route: 'wish', visible: false }] },
        { label: 'Add a wish', controller: 'wishes', action: 'add' },
        { label: 'Admin', module: 'admin' },
      ],
    },
  },
};
