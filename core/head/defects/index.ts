import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { meanPoint } from "../../geometry/bounds.js";
import type { Conductivity } from "../../model/conductivity.js";
import { conducts, type Head } from "../../model/head.js";
import { checkpoint, type Task } from "../../task.js";
import { tissuesByName, unknownTissue } from "../checks/names.js";
import { locatorOf } from "../locate.js";
import { brainTissues, roleOfName, skullTissues, tissueDepths } from "../roles.js";
import type { Carving } from "./carve.js";
import { cutLesion, type Lesion } from "./lesion.js";
import { cutOpening, type Opening } from "./opening.js";
import { skullTables } from "./tables.js";

/** Tissues are known by name, as each cut numbers them anew. */
interface Named {
  readonly filling?: string;
  readonly replaces?: readonly string[];
}

export interface Defects {
  /** By default they replace the skull, and are filled with the outermost tissue. */
  readonly openings?: readonly (Named & Pick<Opening, "center" | "diameter">)[];
  /** By default they replace the brain, or the skull or scalp if their middle lies there. */
  readonly lesions?: readonly (Named & { readonly filling: string } & Pick<Lesion, "shape">)[];
}

function defaultReplaced(head: Head, { shape }: Pick<Lesion, "shape">): number[] {
  const tissue = locatorOf(head).tissueAt("mesh" in shape ? meanPoint(shape.mesh.vertices) : shape.center);
  const skull = skullTissues(head);
  if (skull.includes(tissue)) return skull;
  if (roleOfName(head.tissues[tissue].name) === "scalp") return [tissue];
  return [...new Set([...brainTissues(head), ...(conducts(head.tissues[tissue]) ? [tissue] : [])])];
}

/** Cuts the openings and then the lesions, each in turn, so a later one takes the place of what it overlaps. */
export async function addDefects(
  whole: Head,
  { openings = [], lesions = [] }: Defects,
  tissues: Readonly<Record<string, Conductivity>>,
  file: string,
  task: Task,
): Promise<Head> {
  const known = new Map<string, Conductivity>([
    ["air", { kind: "insulator" }],
    ...Object.entries(tissues),
    ...whole.tissues.map(({ name, conductivity }) => [name, conductivity] as const),
  ]);
  const fillingOf = (name: string, usedBy: string): Carving["filling"] => {
    const conductivity = known.get(name);
    if (!conductivity) throw new InputError(unknownTissue(name, [...known.keys()], file, `The ${usedBy}`));
    return { name, conductivity };
  };
  const namesOf = (indices: readonly number[]): string[] => indices.map((tissue) => whole.tissues[tissue].name);
  const replaced = (names: Named["replaces"], usedBy: string, otherwise: number[]): string[] =>
    namesOf(names ? tissuesByName(whole, names, file, `The ${usedBy}`) : otherwise);

  let [head, done] = [whole, 0];
  const indicesOf = (names: readonly string[]): number[] =>
    head.tissues.flatMap(({ name }, tissue) => (names.includes(name) ? [tissue] : []));
  const next = (): Promise<void> => checkpoint(task, "Cutting defects", done++ / (openings.length + lesions.length));

  for (const [k, { center, diameter, ...named }] of openings.entries()) {
    await next();
    const name = `opening ${k + 1}`;
    const skull = replaced(named.replaces, name, skullTissues(whole));
    if (skull.length === 0) {
      const cause = `The ${name} needs a skull, and no tissue is named as one.`;
      throw new InputError({ file, cause, ...advise`Name the tissues to cut through${by("head.openings.replaces")}.` });
    }
    const filling = fillingOf(named.filling ?? whole.tissues[tissueDepths(whole).indexOf(1)].name, name);
    const tables = skullTables(whole, skull);
    head = cutOpening(head, { name, center, diameter, tables, replaces: indicesOf(skull), filling }, file, task);
  }
  for (const [k, lesion] of lesions.entries()) {
    await next();
    const name = `lesion ${k + 1}`;
    const filling = fillingOf(lesion.filling, name);
    const hosts = replaced(lesion.replaces, name, defaultReplaced(whole, lesion));
    const earlier = lesions.slice(0, k).map((other) => other.filling);
    const newTissues = earlier.filter((other) => !whole.tissues.some((tissue) => tissue.name === other));
    const replaces = indicesOf(
      [...hosts, ...(lesion.replaces ? [] : newTissues)].filter((host) => host !== filling.name),
    );
    head = cutLesion(head, { name, shape: lesion.shape, replaces, filling }, file, task);
  }
  return head;
}
