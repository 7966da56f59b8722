/** Whether a value is a result of `helpers.paginate()`. As ZF1's paginator, it stands for its items in a loop. */
export function isPaginator(value: unknown): value is { items: unknown[]; pageCount: number } {
  if (typeof value !== 'object' || value === null) return false;
  return 'pagesInRange' in value && 'pageCount' in value && 'items' in value && Array.isArray(value.items);
}
