// Two windows do random things to one study. After each, they, its file and the drafts must be as a plain model has them.
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/math/sampling.js";
import { MARGINS } from "../../renderer/drawing/traces.js";
import { CAP_32 } from "../../testbed/eeg.js";
import { noChromium } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { useBrowser, type User } from "./browser.js";
import { crash, draftsIn, readJson, serve, writeSmallStudy } from "./client.js";
import { Sessions, type WindowModel } from "./sessions.js";

const SEEDS = (process.env.HEADFIELD_TEST_SEEDS ?? "1,2").split(",").map(Number);
const STEPS = 70;

/** Keeps the page's calls that have no answer yet. Those that compute bear on no draft. */
function countCalls() {
  const waiting = new Set<number>();
  const { send } = WebSocket.prototype;
  const hear = ({ data }: MessageEvent<ArrayBuffer>) =>
    waiting.delete(
      JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, new DataView(data).getUint32(0, true)))).id,
    );
  Object.assign(window, { waiting });
  WebSocket.prototype.send = function (text: string) {
    const { id, name } = JSON.parse(text);
    if (/^(start|open|standing|existing|save|\w+Draft)$/.test(name)) waiting.add(id);
    this.addEventListener("message", hear);
    send.call(this, text);
  };
}

async function isIdle({ page }: User) {
  await page.locator("button.item, canvas").first().waitFor();
  await page.evaluate(async () => {
    for (let quiet = 0; quiet < 3; quiet = window.waiting.size > 0 ? 0 : quiet + 1)
      await new Promise((done) => setTimeout(done, 10));
  });
}

function shownIn({ page }: User) {
  return page.evaluate(() => {
    const buttons = (name: string) =>
      [...document.querySelectorAll("button")].filter(({ innerText }) => innerText.startsWith(name));
    const offers = buttons("Recover").length;
    if (buttons("Undo").length === 0) return { offers };
    return {
      offers,
      bad: [...document.querySelectorAll("[aria-label^='Use ']")].map(({ ariaLabel }) => ariaLabel!.slice(4)),
      isChanged: document.querySelector("header")!.innerText.includes("Not saved, kept for recovery"),
      can: ["Undo", "Redo"].map((name) => !buttons(name)[0].disabled),
    };
  });
}

describe.skipIf(noChromium())("two windows", () => {
  const openWindow = useBrowser();

  test.each(SEEDS)("lose and invent no change, with the seed %i", { timeout: 900_000 }, async (seed) => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    let service = await serve(folder, study);
    const prepare = (page: Page) => page.addInitScript(countCalls);
    const first = await openWindow(service.url, { prepare });
    const users = [first, await openWindow(service.url, { prepare, beside: first })];
    const model = new Sessions();
    const random = seededRandom(seed);
    const pick = <Item>(items: readonly Item[]) => items[Math.floor(items.length * random.uniform())];
    const done: string[] = [];

    async function edit(user: User, window: WindowModel) {
      const row = pick([0, 1, 2, 3, 4, 5]);
      const canvas = user.page
        .getByRole("application", { name: "EEG traces" })
        .and(user.page.locator("[aria-description]"));
      const { height } = (await canvas.boundingBox())!;
      await canvas.dblclick({
        position: { x: 40, y: MARGINS.top + ((row + 0.5) * (height - MARGINS.top - MARGINS.bottom)) / 24 },
      });
      model.edit(window, CAP_32[row]);
    }

    /** What can be done in a window now, each with its weight. */
    function choices(user: User, window: WindowModel): [string, number, () => Promise<unknown>][] {
      const { open, listed } = window;
      const which = pick([...listed.keys()]);
      const press = (name: string | RegExp) => user.page.getByRole("button", { name, exact: true }).nth(which).click();
      const all: [string, number | false | undefined, () => Promise<unknown>][] = [
        ["edit", open && 8, () => edit(user, window)],
        ["undo", open?.past.length && 3, () => user.click("Undo").then(() => model.step(window, "past", "future"))],
        ["redo", open?.future.length && 5, () => user.click("Redo").then(() => model.step(window, "future", "past"))],
        [
          "save",
          open && 2,
          async () => {
            await user.click("Save");
            if (model.hasConflict(window)) {
              await user.sees("This study was changed elsewhere");
              if (pick([true, false])) return user.click("Cancel");
              await user.chooseFile(study);
              await user.click("Replace");
            }
            model.save(window);
          },
        ],
        ["reload", 2, () => user.page.reload().then(() => model.reload(window))],
        ["close", open && 2, () => user.click("Close").then(() => model.close(window))],
        [
          "open",
          !open && 3,
          () =>
            user.page
              .locator("button.item")
              .click()
              .then(() => model.load(window)),
        ],
        ["recover", listed.length && 5, () => press(/^Recover/).then(() => model.recover(window, which))],
        [
          "discard",
          listed.length && 2,
          async () => {
            await press("Discard");
            await user.click("Discard for good?");
            model.discard(window, which);
          },
        ],
        [
          "restart",
          1,
          async () => {
            const restart = await crash(service);
            for (const each of users) await each.sees("The connection to headfield is lost");
            model.crash();
            if (open && pick([true, false])) await edit(user, window).then(() => user.settled());
            service = await restart(folder, study);
            for (const [i, each] of users.entries()) {
              await each.page.goto(service.url.href);
              await isIdle(each);
              model.relaunch(model.windows[i]);
            }
          },
        ],
      ];
      return all.flatMap(([name, weight, act]) => (weight ? [[name, weight, act]] : []));
    }

    for (let step = 0; step < STEPS; step++) {
      const at = pick([0, 1]);
      for (const user of users) await isIdle(user);
      const [name, , act] = pick(
        choices(users[at], model.windows[at]).flatMap((choice) => Array<typeof choice>(choice[1]).fill(choice)),
      );
      done.push(`${at}: ${name}`);
      await act();
      for (const user of users) await isIdle(user);
      const found = async () => ({
        windows: await Promise.all(users.map(shownIn)),
        saved: readJson(study).analysis.badChannels ?? [],
        drafts: draftsIn(folder).map((draft) => draft.study.analysis!.badChannels ?? []),
      });
      await expect.poll(found, { message: done.join(", "), timeout: 60_000 }).toEqual(model.expected());
    }
    expect(new Set(done.map((text) => text.slice(3))).size, "kinds of step").toBeGreaterThanOrEqual(8);
  });
});
