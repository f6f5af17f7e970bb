/** Ctrl-C during a run that can keep what has finished. Until then, and afterwards, it ends the program as usual. */
import { inform } from './terminal.ts';

const HINT_MS = 3000;
/** The launcher passes on the signal that the terminal also sends, so one press can arrive twice. */
const ECHO_MS = 500;

export class Interruption {
  happened = false;
  private hint: NodeJS.Timeout | undefined;
  private endEarly: (() => void) | undefined;

  private readonly listener = (): void => {
    this.happened = true;
    this.endEarly?.();
  };

  arm(endEarly: () => void): void {
    if (!this.endEarly) {
      process.on('SIGINT', this.listener);
      this.hint = setTimeout(
        () => inform('Ctrl-C ends the search early, and keeps what has finished.'),
        HINT_MS,
      );
    }
    this.endEarly = endEarly;
  }

  disarm(): void {
    clearTimeout(this.hint);
    const release = (): void => void process.off('SIGINT', this.listener);
    if (this.happened) setTimeout(release, ECHO_MS).unref();
    else release();
  }
}
