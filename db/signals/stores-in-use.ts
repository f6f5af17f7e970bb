/** Names the kinds of signal store that a new thread inherits. It is apart so that threads with none load no reader. */
export const STORES_IN_USE = 'spikeweave-signal-stores';
