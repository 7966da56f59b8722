/** Returns a function that runs at most one action a minute and drops the rest, so that visitors cannot fill the log. */
export function onceAMinute(): (action: () => void) => void {
  let quietUntil = 0;
  return (action) => {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + 60_000;
    action();
  };
}
