/** Returns the name that templates use for a helper: `headScript` is `head_script`. */
export const liquidName = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** Returns the names of Liquid's own tags and filters. A view helper with such a name would replace the built-in. */
export async function reservedLiquidNames(): Promise<string[]> {
  const { tags, filters } = await import('liquidjs');
  return Object.keys({ ...tags, ...filters });
}
