import { wholeTissueName } from "../../../core/head/checks/names.js";
import type { ConductivitySpec, HeadSpec } from "../../../core/study/schema/head.js";
import type { HeadView } from "../../../host/service/views.js";

/** The study's own values, over those that the head's files bring. */
export function conductivitiesOf(head: HeadView | undefined, spec: HeadSpec): Record<string, ConductivitySpec> {
  const brought = (head?.tissues ?? []).flatMap(({ name, conductivity }) =>
    conductivity.kind === "isotropic" && wholeTissueName(name) === name ? [[name, conductivity.value] as const] : [],
  );
  return { ...Object.fromEntries(brought), ...spec.tissues };
}
