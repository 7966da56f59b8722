/** Where the built-in plugins stand. Those not listed have no index. */
export const StackIndex = {
  proxy: -11_000,
  router: -10_900,
  dispatcher: -10_800,
  view: -10_700,
  actionHelpers: -10_600,
  viewRenderer: -10_500,
  bootstrap: -10_400,
  staticFiles: -10_300,
  input: -10_200,
  csrf: -10_150,
  auth: -10_100,
  acl: -10_050,
  actionStack: 97,
  layout: 99,
  errorHandler: 100,
  session: 10_100,
} as const;
