import { closest } from "fastest-levenshtein";
import { advise, by } from "../../advice.js";
import { refuse, type Problem } from "../../errors.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { listed } from "../../words.js";
import type { DeclaredSurface } from "./draft.js";

export function unknownTissue(name: string, known: readonly string[], file: string, usedBy: string): Problem {
  return {
    file,
    cause: `${usedBy} names the tissue "${name}", but the tissues are ${listed(
      known.map((each) => `"${each}"`),
      12,
    )}.`,
    ...advise`Did you mean "${closest(name, known)}"? If not, give it a conductivity${by("head.tissues")}.`,
  };
}

/** "white" for "white #1", one of the regions that a tissue was split into. */
export function wholeTissueName(name: string): string {
  return name.replace(/ #\d+$/, "");
}

/** The indices of tissues that a study names. A tissue that was split into regions gives them all. */
export function tissuesByName(head: Head, names: readonly string[], file: string, usedBy: string): number[] {
  const known = head.tissues.map(({ name }) => wholeTissueName(name));
  const unknown = names.filter((name) => !known.includes(name));
  refuse(unknown.map((name) => unknownTissue(name, [...new Set(known)], file, usedBy)));
  return known.flatMap((name, tissue) => (names.includes(name) ? [tissue] : []));
}

/** Surfaces must name two different tissues, both known. */
export function checkNames(
  known: ReadonlyMap<string, Conductivity>,
  surfaces: readonly DeclaredSurface[],
  file: string,
): Problem[] {
  if (surfaces.length === 0) return [{ file, cause: "The head has no surface.", remedy: "List at least the scalp." }];
  const problems = surfaces.flatMap(({ name, inside, outside }): Problem[] => {
    if (inside === outside) {
      const cause = `The surface ${name} has "${inside}" on both sides.`;
      return [{ file, cause, remedy: "Name the two tissues that it parts, or remove it." }];
    }
    const unknown = [inside, outside].filter((tissue) => !known.has(tissue));
    return unknown.map((tissue) => unknownTissue(tissue, [...known.keys()], file, `The surface ${name}`));
  });
  if (known.get("air")?.kind !== "insulator")
    problems.push({ file, cause: 'The tissue "air" cannot conduct.', remedy: "Give it 0, or use another name." });
  return problems;
}
