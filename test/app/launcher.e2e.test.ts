// Electron's binary is not run here. The launcher is given small scripts to start.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasDisplay } from "../../host/cli/launch.js";
import { packagePath } from "../../host/package.js";
import { headfield, scratchFolder, startHeadfield } from "../support/run.js";
import { writeSmallStudy } from "./client.js";

describe("the launcher", () => {
  test("knows a display", () => {
    expect(hasDisplay({ platform: "linux", env: { WAYLAND_DISPLAY: "wayland-0" } })).toBe(true);
    expect(hasDisplay({ platform: "linux", env: {} })).toBe(false);
    expect(hasDisplay({ platform: "darwin", env: {} })).toBe(true);
    expect(hasDisplay({ platform: "darwin", env: { SSH_CONNECTION: "a" } })).toBe(false);
  });

  test.skipIf(process.platform !== "linux")(
    "starts Electron on a study, or else the browser, or says how to serve",
    async () => {
      const folder = scratchFolder();
      const study = writeSmallStudy(folder);
      const program = (name: string, status: number) => {
        writeFileSync(join(folder, name), `#!/bin/sh\nprintf '%s\\n' "$@" > "$0.txt"\nexit ${status}\n`, {
          mode: 0o755,
        });
        return join(folder, name);
      };
      const env = { DISPLAY: ":99", HEADFIELD_DATA: join(folder, "data") };
      const working = await startHeadfield([study], { ...env, HEADFIELD_ELECTRON: program("electron", 0) }).finished;
      expect(working.status, working.stderr).toBe(0);
      expect(readFileSync(join(folder, "electron.txt"), "utf8")).toBe(`${packagePath()}\n${study}\n`);

      program("browser", 0);
      const fallback = {
        PATH: `${folder}:${process.env.PATH}`,
        BROWSER: "browser",
        XDG_CURRENT_DESKTOP: "X-Generic",
        XDG_DATA_DIRS: folder,
      };
      const { child, finished } = startHeadfield([study], {
        ...env,
        ...fallback,
        HEADFIELD_ELECTRON: program("broken", 1),
      });
      try {
        const [url] = await once(child.stdout, "data");
        await expect.poll(() => readFileSync(join(folder, "browser.txt"), "utf8"), { timeout: 60_000 }).toBe(url);
      } finally {
        child.kill("SIGINT");
      }
      expect((await finished).status).toBe(0);

      const blind = await startHeadfield([study], { DISPLAY: "", WAYLAND_DISPLAY: "" }).finished;
      expect([blind.status, blind.stderr]).toEqual([2, expect.stringMatching(/no display.*headfield serve/)]);
    },
  );

  test("takes a misspelt command for one, and refuses a missing study before it serves", async () => {
    const [misspelt, missing] = await Promise.all([
      headfield("leadfeild", "study.json", "--out", "L.npy"),
      headfield("serve", "none.json"),
    ]);
    expect([misspelt.status, misspelt.stderr]).toEqual([2, expect.stringMatching(/Did you mean leadfield/)]);
    expect([missing.status, missing.stdout]).toEqual([2, ""]);
  });
});
