/** Which view script to render, and where its output goes. */
export interface RenderOptions {
  /** The script's name within the controller's folder. The current action by default. */
  action?: string;
  /** The segment of the body to render into. */
  segment?: string;
  /** Leaves out the controller's folder. */
  noController?: boolean;
}

/** Returns the name of an action's view script: `priceList`, `price_list` and `price.list` are all `price-list`. */
export function scriptOf(action: string): string {
  if (/^[a-z\d]+$/.test(action)) return action;
  const words = action.replace(/([a-z\d])(?=[A-Z])/g, '$1-').toLowerCase();
  return words.replace(/[^a-z\d/]+/g, '-');
}
