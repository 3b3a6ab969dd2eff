import { onDeactivated, onMounted, onUnmounted } from "vue";

/** By key, in lower case. "+" also answers to "=", which is the same key without Shift. */
export type KeyActions = Readonly<Record<string, () => void>>;

/** Keys with Ctrl, Cmd or Alt are the window's. */
export function actOnKey(event: KeyboardEvent, actions: KeyActions): void {
  const key = event.key === "=" ? "+" : event.key.toLowerCase();
  if (!Object.hasOwn(actions, key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  actions[key]();
}

/** Ends a mode on Escape, wherever the focus is but in a dialog, and when its screen is left. */
export function onEscape(action: () => void): void {
  const hear = ({ key, target }: KeyboardEvent): void =>
    void (key === "Escape" && !(target as Element).closest("dialog") && action());
  onMounted(() => addEventListener("keydown", hear));
  onUnmounted(() => removeEventListener("keydown", hear));
  onDeactivated(action);
}
