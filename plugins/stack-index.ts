/** Where the built-in plugins stand. Those not listed have no index. */
export const StackIndex = {
  router: -10_900,
  dispatcher: -10_800,
  view: -10_700,
  actionHelpers: -10_600,
  viewRenderer: -10_500,
  bootstrap: -10_400,
  staticFiles: -10_300,
  input: -10_200,
  actionStack: 97,
  layout: 99,
  errorHandler: 100,
} as const;
