/** What a user can tell a reader that the source does not say. An error's `option` is one of these keys. */
export interface ReadOptions {
  /** A file of trials, or the name of one of the source's own interval tables, which then comes first. */
  trials?: string;
  /** A file with one row a unit: positions, areas and any other columns. */
  unitTable?: string;
  /** A file of continuous signals on the same clock, to add to the recording. */
  signalFile?: string;
  /** Of the spike times in a text file. */
  timeUnit?: 's' | 'ms' | 'us' | 'samples';
  /** In Hz. It replaces the rate that the source states. */
  sampleRate?: number;
  /** A continuous recording holds a trial every so many seconds, from time 0. */
  trialPeriod?: number;
  /** The recorded length of each trial in seconds, where the source does not say. */
  trialLength?: number;
}
