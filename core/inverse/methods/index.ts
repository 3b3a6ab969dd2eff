// The inverse methods, by the names that users give them.
export { dipole } from "./dipole.js";
export { dspm } from "./dspm.js";
export { eloreta } from "./eloreta.js";
export { mne } from "./minimum-norm.js";
export { sloreta } from "./sloreta.js";
