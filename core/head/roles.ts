import { conducts, OUTSIDE, type Head } from "../model/head.js";

type Role = "brain" | "csf" | "skull" | "scalp";

/** In this order, so that "skullscalp" or "brain_csf" do not pass for brain. */
const NAMES: readonly [Role, RegExp][] = [
  ["scalp", /scalp|skin/i],
  ["skull", /skull|bone|cranium|compacta|spongiosa|diploe/i],
  ["csf", /csf|cerebrospinal|ventricle/i],
  ["brain", /brain|gr[ae]y|white|cortex|cerebr|cerebell|hemisphere|(^|[^a-z])[gw]m($|[^a-z])/i],
];

/** What a tissue's name says that it is. Nothing that is solved depends on this, only defaults and warnings. */
export function roleOfName(name: string): Role | undefined {
  return NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

/** For each tissue, the fewest surfaces that lie between it and the outside. */
export function tissueDepths(head: Head): number[] {
  const depths = head.tissues.map((_, tissue) => (tissue === OUTSIDE ? 0 : Infinity));
  for (let changed = true; changed;) {
    changed = false;
    for (const { inside, outside } of head.surfaces) {
      if (!(Math.abs(depths[inside] - depths[outside]) > 1)) continue;
      depths[depths[inside] > depths[outside] ? inside : outside] = Math.min(depths[inside], depths[outside]) + 1;
      changed = true;
    }
  }
  return depths;
}

function conductors(head: Head): number[] {
  return head.tissues.flatMap((tissue, index) => (conducts(tissue) ? [index] : []));
}

export function tissuesNamedAs(head: Head, role: Role): number[] {
  return conductors(head).filter((tissue) => roleOfName(head.tissues[tissue].name) === role);
}

/** The tissues named as brain, or else the innermost ones that conduct. */
export function brainTissues(head: Head): number[] {
  const named = tissuesNamedAs(head, "brain");
  if (named.length > 0) return named;
  const depths = tissueDepths(head);
  const deepest = conductors(head).reduce((most, tissue) => Math.max(most, depths[tissue]), 0);
  return conductors(head).filter((tissue) => depths[tissue] === deepest);
}

/** The tissues named as skull, or else those just under the scalp, if something lies under them in turn. */
export function skullTissues(head: Head): number[] {
  const named = tissuesNamedAs(head, "skull");
  if (named.length > 0) return named;
  const depths = tissueDepths(head);
  const covers = conductors(head).some((tissue) => depths[tissue] > 2);
  return conductors(head).filter((tissue) => covers && depths[tissue] === 2 && !roleOfName(head.tissues[tissue].name));
}

/** The CSF, skull and scalp, where no source is expected. */
export function tissuesAroundBrain(head: Head): number[] {
  const brain = brainTissues(head);
  const around = [...tissuesNamedAs(head, "csf"), ...skullTissues(head), ...tissuesNamedAs(head, "scalp")];
  return around.filter((tissue) => !brain.includes(tissue));
}
