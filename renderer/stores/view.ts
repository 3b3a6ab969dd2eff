// What the window shows, apart from the study.
import { defineStore } from "pinia";
import { computed, reactive, ref, watchEffect } from "vue";

export type Screen = "head" | "electrodes" | "leadfield" | "recording" | "sources" | "report" | "compare";

export const useView = defineStore("view", () => {
  const screen = ref<Screen>("head");
  /** Which finding the Sources screen shows, and what the Leadfield screen does. */
  const finding = ref(0);
  const probe = ref<"dipole" | "sensitivity" | "doubtful">("dipole");
  /** The fields whose text has been refused, each with its screen. */
  const refused = reactive(new Map<string, Screen>());
  const showsHelp = ref(false);
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isSystemDark = ref(system.matches);
  system.addEventListener("change", () => (isSystemDark.value = system.matches));
  const isInverted = ref(false);
  const isDark = computed(() => isSystemDark.value !== isInverted.value);
  watchEffect(() => (document.documentElement.dataset.theme = isDark.value ? "dark" : "light"));
  return { screen, finding, probe, refused, showsHelp, isInverted, isDark };
});
