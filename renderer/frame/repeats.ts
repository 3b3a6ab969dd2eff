/**
 * A press changes what lies under the pointer: a question takes the button's place, or the next suggestion or mark does. So
 * the second click of a double click, and a key that is held down, press nothing but a button that has `data-repeats`.
 */
export function ignoreRepeats(): void {
  const ignore = (event: Event): void => {
    if (!(event.target as Element).closest?.("button:not([data-repeats]), form input")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", (event) => event.detail > 1 && ignore(event), { capture: true });
  addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && ignore(event), { capture: true });
}
