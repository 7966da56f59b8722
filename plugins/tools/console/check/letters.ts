/** Returns a name without its case and separators, so that `about-us` and `AboutUs` are equal. */
export const letters = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
