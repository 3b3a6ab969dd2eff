/** By key, in lower case. "+" also answers to "=", which is the same key without Shift. */
export type KeyActions = Readonly<Record<string, () => void>>;

/** Keys with Ctrl, Cmd or Alt are the window's. */
export function actOnKey(event: KeyboardEvent, actions: KeyActions): void {
  const key = event.key === "=" ? "+" : event.key.toLowerCase();
  if (!Object.hasOwn(actions, key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  actions[key]();
}
