import { atlasInHead } from "./white-matter/atlas.js";
import { millionStreamlines } from "./white-matter/million.js";
import { wirePreconditioners } from "./white-matter/preconditioners.js";

export async function run(): Promise<void> {
  wirePreconditioners();
  await millionStreamlines();
  await atlasInHead();
}
