/** What the desktop shell offers the window through its preload. In a browser there is none. */
import type { Launch } from './schemas.ts';

export type OpenKind = 'recording' | 'folder' | 'project' | 'table' | 'recipe' | 'destination';

export type ShellCommand =
  | { name: 'choose'; kind: OpenKind }
  | { name: 'open'; launch: Launch }
  | { name: 'example' | 'save-as' | 'close' | 'restarted' };

export interface Shell {
  /** Empty if the user cancels. */
  chooseToOpen(kind: OpenKind): Promise<string[]>;
  chooseToSave(suggested: string): Promise<string | null>;
  /** Takes a dropped `File`. */
  pathOf(file: object): string;
  /** Commands wait in the shell until the window listens. */
  onCommand(listener: (command: ShellCommand) => void): void;
}
