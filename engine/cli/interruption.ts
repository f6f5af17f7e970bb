/** Ctrl-C during a run that can keep what has finished. Until then, and afterwards, it ends the program as usual. */

/** The launcher passes on the signal that the terminal also sends, so one press can arrive twice. */
const ECHO_MS = 500;

export class Interruption {
  happened = false;
  private endEarly: (() => void) | undefined;

  private readonly listener = (): void => {
    this.happened = true;
    this.endEarly?.();
  };

  arm(endEarly: () => void): void {
    if (!this.endEarly) process.on('SIGINT', this.listener);
    this.endEarly = endEarly;
  }

  disarm(): void {
    const release = (): void => void process.off('SIGINT', this.listener);
    if (this.happened) setTimeout(release, ECHO_MS).unref();
    else release();
  }
}
