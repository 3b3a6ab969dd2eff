import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { electrodeFormatOf } from "../../core/formats/electrodes/index.js";
import { firstFolder } from "../../host/service/first-folder.js";
import { admits, ELECTRODES, filesLike, HEADS, MAPS } from "../../renderer/file-types.js";
import { scratchFolder } from "../support/run.js";

test("the first folder is the terminal's, and from an icon the latest study's, the documents or the home", async () => {
  const [home, terminal, patient, windows] = [scratchFolder(), scratchFolder(), scratchFolder(), scratchFolder()];
  vi.stubEnv("HOME", home).stubEnv("USERPROFILE", home).stubEnv("SystemRoot", windows);
  onTestFinished(() => void vi.unstubAllEnvs());
  const recents = [join(patient, "gone", "study.json"), join(patient, "study.json")];
  expect(await firstFolder(terminal, recents)).toBe(terminal);
  for (const given of ["/", home, dirname(process.execPath), join(windows, "System32")])
    expect(await firstFolder(given, recents), given).toBe(patient);
  expect(await firstFolder("/", [])).toBe(home);
  mkdirSync(join(home, "Documents"));
  expect(await firstFolder("/", [])).toBe(join(home, "Documents"));
});

test("filters take names in any case and with two endings, and offer only electrodes that can be read", () => {
  expect([admits(HEADS, "T1.NII.GZ"), admits(MAPS, "map-vl.stc"), admits(HEADS, "night.edf")]).toEqual([
    true,
    true,
    false,
  ]);
  expect(["leadfield-fwd.fif", "IM0001"].map((name) => filesLike(name).extensions)).toEqual([["fif"], ["*"]]);
  expect(ELECTRODES.extensions.filter((ending) => !electrodeFormatOf(`cap.${ending}`))).toEqual([]);
});
