/** Returns the names of Liquid's own tags and filters. A view helper with such a name would replace the built-in. */
export async function liquidNames(): Promise<string[]> {
  const { tags, filters } = await import('liquidjs');
  return Object.keys({ ...tags, ...filters });
}
