// What two windows on one study should do, without a browser or a service. A study is just its list of bad channels.

type State = readonly string[];

interface DraftModel {
  state: State;
  /** The save of the file that it was begun from, and the time of its own last writing. */
  base: number;
  written: number;
}

export interface WindowModel {
  open?: { state: State; past: State[]; future: State[]; saved?: State; base: number; draft?: DraftModel };
  /** The drafts that it offers, as they were when it last looked. */
  listed: { draft: DraftModel; written: number }[];
  /** It has a change that no service has heard of. */
  isAhead?: boolean;
}

const isChanged = ({ open }: WindowModel) => open !== undefined && open.state.join() !== open.saved?.join();

export class Sessions {
  readonly windows: WindowModel[] = [{ listed: [] }, { listed: [] }];
  private file = { state: [] as State, saves: 0 };
  private drafts: DraftModel[] = [];
  private clock = 0;
  private isDown = false;
  /** Those that are still tabs of a service that has gone. */
  private orphans = new Set<WindowModel>();

  constructor() {
    for (const window of this.windows) this.load(window);
  }

  expected() {
    return {
      windows: this.windows.map((window) => {
        const { open, listed } = window;
        const can = open && [open.past, open.future].map(({ length }) => length > 0);
        return { offers: listed.length, ...(open && { bad: open.state, isChanged: isChanged(window), can }) };
      }),
      saved: this.file.state,
      drafts: this.drafts.map(({ state }) => state),
    };
  }

  edit(window: WindowModel, channel: string) {
    const open = window.open!;
    open.past.push(open.state);
    open.future = [];
    open.state = open.state.includes(channel)
      ? open.state.filter((name) => name !== channel)
      : [...open.state, channel];
    this.keep(window);
  }

  step(window: WindowModel, from: "past" | "future", to: "past" | "future") {
    const open = window.open!;
    open[to].push(open.state);
    open.state = open[from].pop()!;
    this.keep(window);
  }

  hasConflict = ({ open }: WindowModel) => open!.base !== this.file.saves;

  save(window: WindowModel) {
    const open = window.open!;
    this.file = { state: open.state, saves: this.file.saves + 1 };
    [open.saved, open.base] = [open.state, this.file.saves];
    this.keep(window);
  }

  load(window: WindowModel) {
    const { state, saves } = this.file;
    window.open = { state, saved: state, base: saves, past: [], future: [] };
    this.look(window);
  }

  close(window: WindowModel) {
    window.open = undefined;
    this.look(window);
  }

  reload(window: WindowModel) {
    if (isChanged(window)) this.resume(window, window.open!.draft!);
    else if (window.open) this.load(window);
    else this.look(window);
  }

  recover(window: WindowModel, index: number) {
    const { draft } = window.listed[index];
    if (this.free().includes(draft)) this.resume(window, draft);
    else this.look(window);
  }

  discard(window: WindowModel, index: number) {
    const { draft, written } = window.listed[index];
    if (this.free().includes(draft) && draft.written === written)
      this.drafts = this.drafts.filter((one) => one !== draft);
    this.look(window);
  }

  crash() {
    this.isDown = true;
    this.orphans = new Set(this.windows);
  }

  relaunch(window: WindowModel) {
    this.isDown = false;
    if (window.isAhead) this.keep(window);
    this.orphans.delete(window);
    this.load(window);
  }

  private resume(window: WindowModel, draft: DraftModel) {
    window.open = { state: draft.state, base: draft.base, draft, past: [], future: [] };
    window.listed = [];
    this.keep(window);
  }

  private free() {
    const held = this.windows.filter((window) => !this.orphans.has(window)).map(({ open }) => open?.draft);
    return this.drafts.filter((draft) => !held.includes(draft));
  }

  /** The first screen offers every draft, and an open study its latest. */
  private look(window: WindowModel) {
    const offered = this.free().slice(0, window.open ? 1 : undefined);
    window.listed = offered.map((draft) => ({ draft, written: draft.written }));
  }

  private keep(window: WindowModel) {
    window.isAhead = this.isDown;
    if (this.isDown) return;
    const open = window.open!;
    this.drafts = this.drafts.filter((draft) => draft !== open.draft);
    const now = { state: open.state, base: open.base, written: ++this.clock };
    open.draft = isChanged(window) ? Object.assign(open.draft ?? now, now) : undefined;
    if (open.draft) this.drafts.unshift(open.draft);
  }
}
