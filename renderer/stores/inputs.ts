// Watches the study's files, which another program may move or rewrite at any time.
import { defineStore } from "pinia";
import { ref, watch } from "vue";
import { baseName } from "../../core/formats/files.js";
import { listed } from "../../core/words.js";
import { pathsOf } from "../../host/service/study-paths.js";
import type { Stamps } from "../../host/service/wire.js";
import { call } from "../service.js";
import { useDocument } from "./document.js";
import { useJobs } from "./jobs.js";

/** A result that was made from files. */
export interface Reader {
  read(): Stamps | undefined;
  outdate(): void;
}

const CHECK_MS = 2000;

export const useInputs = defineStore("inputs", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const readers: Reader[] = [];
  const missing = ref<string[]>([]);

  /** Puts out of date what was made from a file that has changed, and says whether none has. A file that is gone has not. */
  async function check(): Promise<boolean> {
    const { study, path: own } = doc;
    const named = [...pathsOf(study), ...(own ? [own] : [])];
    const reads = readers.map((reader) => reader.read());
    const paths = [...new Set([...named, ...reads.flatMap((read) => Object.keys(read ?? {}))])];
    const now = await call("stamps", { paths }).catch(() => undefined);
    if (!now) return true;
    if (study === doc.study && own === doc.path) missing.value = named.filter((path) => !now[path]);
    const changed = new Set<string>();
    readers.forEach((reader, i) => {
      const differing = Object.entries(reads[i] ?? {}).filter(([path, stamp]) => now[path] && now[path] !== stamp);
      if (differing.length === 0 || reader.read() !== reads[i]) return;
      for (const [path] of differing) changed.add(baseName(path));
      reader.outdate();
    });
    const verb = changed.size === 1 ? "has" : "have";
    if (changed.size > 0)
      jobs.tell("warning", `${listed([...changed])} ${verb} changed on the disk, so the study is read again.`);
    return changed.size === 0;
  }

  async function keepChecking(): Promise<void> {
    if (doc.id && !document.hidden) await check();
    setTimeout(keepChecking, CHECK_MS);
  }

  void keepChecking();
  watch(() => JSON.stringify([doc.id, doc.path, doc.stamp, pathsOf(doc.study)]), check);
  addEventListener("focus", check);

  return { missing, check, follow: (reader: Reader) => readers.push(reader) };
});
