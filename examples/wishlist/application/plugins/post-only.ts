import { defineAnnotation, definePlugin } from 'forecourt';

/** Marks an action that changes something, so that following a link cannot run it. */
export const postOnly = defineAnnotation('postOnly');

export default definePlugin({
  name: 'postOnly',
  hooks: () => ({
    guard({ target, request, ctx }) {
      if (postOnly.of(target) && request.method !== 'POST') ctx.throw(405, { headers: { Allow: 'POST' } });
    },
  }),
});
