// V8's flags belong to the whole process, which may be a library's caller, so none is left set.
import { setFlagsFromString } from "node:v8";
import { MAX_THREADS } from "../../core/parallel/team.js";

/** Something that V8 gives only under a flag, and that goes on working without it. `obtain` throws if it is off. */
export function underFlag<T>(flag: "expose-gc" | "experimental-wasm-relaxed-simd", obtain: () => T): T {
  try {
    // If the caller has set the flag, it must stay so.
    return obtain();
  } catch {
    for (let rivals = MAX_THREADS; ; rivals--) {
      setFlagsFromString(`--${flag}`);
      try {
        const obtained = obtain();
        setFlagsFromString(`--no-${flag}`);
        return obtained;
      } catch (error) {
        // Another thread may have cleared the flag meanwhile. Each does so only once, when it has succeeded.
        if (rivals === 0) throw error;
      }
    }
  }
}
