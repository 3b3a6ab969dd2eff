// What each formulation but the symmetric one cannot model.
import { InputError } from "../../../errors.js";
import type { Conductivity } from "../../../model/conductivity.js";
import type { Head } from "../../../model/head.js";

export function cannotModel(
  formulation: string,
  what: string,
  remedy = 'Use the "symmetric" formulation.',
): InputError {
  return new InputError({
    file: "formulation",
    cause: `The "${formulation}" formulation cannot model ${what}.`,
    remedy,
  });
}

function tissueOfKind({ tissues }: Head, kind: Conductivity["kind"]): string | undefined {
  return tissues.find(({ conductivity }) => conductivity.kind === kind)?.name;
}

export const USE_GENERAL = 'Use the "symmetric" or the "indirect" formulation.';

export function refuseShellsAndFibers(head: Head, formulation: string): void {
  const shell = tissueOfKind(head, "shell");
  if (shell !== undefined) throw cannotModel(formulation, `the radial and tangential conductivity of "${shell}"`);
  if (head.fibers?.length) throw cannotModel(formulation, "fibres");
}

export function refuseAnisotropy(head: Head, formulation: string): void {
  refuseShellsAndFibers(head, formulation);
  const tensor = tissueOfKind(head, "tensor");
  if (tensor !== undefined) throw cannotModel(formulation, `the conductivity tensor of "${tensor}"`, USE_GENERAL);
}
