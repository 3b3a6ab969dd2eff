import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as fc from "fast-check";
import { afterAll } from "vitest";

fc.configureGlobal({ seed: 20161 });

// Tests never read or fill the user's own cache.
const cache = mkdtempSync(join(tmpdir(), "headfield-cache-"));
process.env.HEADFIELD_CACHE = cache;
afterAll(() => rmSync(cache, { recursive: true, force: true }));
