import { createPinia } from "pinia";
import { createApp } from "vue";
import App from "./App.vue";
import { useJobs } from "./stores/jobs.js";
import "./style.css";

const app = createApp(App).use(createPinia());
// A fault in one view must leave the window, and the study in it, alive.
app.config.errorHandler = (error) => {
  console.error(error);
  useJobs().tell("error", `headfield failed through a fault of its own: ${String(error)}`);
};
app.mount("#app");
