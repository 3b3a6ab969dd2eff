// The changes that the Head screen makes to a head's tissues, surfaces and defects.
import { wholeTissueName } from "../../../core/head/checks/names.js";
import type { ConductivitySpec, HeadSpec } from "../../../core/study/schema/head.js";
import { UNNAMED, usualConductivity } from "../../../host/service/tissues.js";
import type { HeadView } from "../../../host/service/views.js";

/** What a lesion can be filled with. Fluid and tissue have names of their own, so no value of the head's is changed. */
export const FILLINGS = [
  ["cavity", "Fluid"],
  ["lesion", "Other tissue"],
  ["air", "Air"],
] as const;

/** The study's own values, over those that the head's files bring. */
export function conductivitiesOf(head: HeadView | undefined, spec: HeadSpec): Record<string, ConductivitySpec> {
  const brought = (head?.tissues ?? []).flatMap(({ name, conductivity }) =>
    conductivity.kind === "isotropic" && wholeTissueName(name) === name ? [[name, conductivity.value] as const] : [],
  );
  return { ...Object.fromEntries(brought), ...spec.tissues };
}

function tissuesNamedIn({ surfaces = [], openings = [], lesions = [] }: HeadSpec): string[] {
  const sides = surfaces.flatMap(({ inside, outside }) => [inside, outside]);
  const fillings = [...openings, ...lesions].flatMap(({ filling }) => filling ?? []);
  return [...sides, ...fillings].filter((name) => name !== "air" && name !== UNNAMED);
}

/** Whether the tissue is one of a head's own files, which the study may not list. */
function mayBeBrought({ surfaces }: HeadSpec, name: string): boolean {
  return !surfaces && !FILLINGS.some(([filling]) => filling === name);
}

/** Those that the head names, and that have no conductivity yet. */
export function tissuesWithout(head: HeadSpec): string[] {
  return [...new Set(tissuesNamedIn(head))].filter(
    (name) => head.tissues?.[name] === undefined && !mayBeBrought(head, name),
  );
}

/** A head with some keys changed. A tissue that is newly named gets a conductivity, and one that is no longer loses it. */
export function changedHead(head: HeadSpec, keys: HeadSpec): HeadSpec {
  const changed = { ...head, ...keys };
  const [before, after] = [head, changed].map(tissuesNamedIn);
  const isGone = (name: string): boolean => before.includes(name) && !after.includes(name) && !mayBeBrought(head, name);
  const added = after
    .filter((name) => !before.includes(name) && !mayBeBrought(head, name))
    .map((name) => [name, usualConductivity(name === "cavity" ? "csf" : name)] as const);
  const tissues = { ...head.tissues };
  for (const [name, value] of added) tissues[name] ??= value;
  const kept = Object.entries(tissues).filter(([name]) => !isGone(name));
  return { ...changed, tissues: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

export const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);
