// electron-builder downloads the program that writes a .deb, so the build is stopped where it would call that program.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, Platform } from "electron-builder";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";
import { scratchFolder } from "../support/run.js";

test.skipIf(process.platform !== "linux")("the settings are enough for a .deb that opens studies", async () => {
  expect(readFileSync(packagePath("electron-builder.yml"), "utf8")).toMatch(/^linux:\n {2}target: \[deb\b/m);
  const [electronDist, output] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(electronDist, "electron"), "");
  let [args, desktopEntry] = [[] as string[], ""];
  await build({
    projectDir: packagePath(),
    targets: Platform.LINUX.createTarget("deb"),
    publish: "never",
    config: { electronDist, directories: { output } },
    async effectiveOptionComputed(options) {
      if (!Array.isArray(options)) return false;
      [args, desktopEntry] = [options[0], readFileSync(options[1], "utf8")];
      return true;
    },
  });
  const [app, installed] = args.find((word) => word.includes("=/opt/"))!.split("=");
  const homePage = new URL(args[args.indexOf("--url") + 1]).pathname;
  expect(existsSync(homePage.replace(installed, app))).toBe(true);
  expect(desktopEntry).toMatch(/^Exec=\/opt\/headfield\/headfield %U$/m);
  expect(desktopEntry).toMatch(/^MimeType=application\/x-headfield-study/m);
});
