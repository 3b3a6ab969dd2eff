// All that passes between Electron's shell and the page. In a browser there is no bridge.

export type MenuCommand = "home" | "open" | "save" | "saveAs" | "undo" | "redo" | "help";

export interface FileFilter {
  readonly name: string;
  /** Without their dots. "*" is any. */
  readonly extensions: string[];
}

export interface FileQuestion {
  readonly title: string;
  /** "folder" is for DICOM and the subjects of other programs. */
  readonly mode: "open" | "folder" | "save";
  readonly path: string;
  /** The first is chosen at first. */
  readonly filters: FileFilter[];
}

export interface Bridge {
  /** By a native dialog. None if it is cancelled. */
  chooseFiles(question: FileQuestion): Promise<string[]>;
  pathOf(dropped: File): string;
  onMenu(listener: (command: MenuCommand) => void): void;
  /** When the system asks the running app to open a file. */
  onOpen(listener: (path: string) => void): void;
}

export const CHANNELS = { chooseFiles: "choose-files", menu: "menu", open: "open" } as const;
