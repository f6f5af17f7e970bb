/** What a user may want of a network, and the analyses that answer it. */
export const GOALS = {
  drive: {
    question: 'Which units or channels drive which?',
    analyses: [
      'synapses',
      'hawkes',
      'glm',
      'pcmci',
      'mmpc-fdr',
      'proximal-event-graph',
      'latent-lags',
      'ctbn',
      'binned-hawkes',
    ],
  },
  hidden: {
    question: 'Which links remain once unrecorded input is allowed for?',
    analyses: ['common-input', 'spectral-graph'],
  },
  conditions: {
    question: 'Which connections differ between conditions?',
    analyses: ['joint-hawkes', 'joint-granger'],
  },
  trial: {
    question: 'How does the network change within the trial?',
    analyses: ['time-varying-var', 'dynamic-causal'],
  },
  session: {
    question: 'How does the network change over the recording?',
    analyses: ['time-varying-var', 'online-dependency'],
  },
  synchrony: {
    question: 'Which units fire together?',
    analyses: ['tiling', 'joint-psth', 'unitary-events', 'simultaneous-events'],
  },
  rhythm: { question: 'Who is coupled at which frequency?', analyses: ['spectral-graph'] },
  covariation: {
    question: 'Whose rates vary together from trial to trial?',
    analyses: ['correlations', 'poisson-lognormal', 'hierarchical-pc', 'confounded-graph'],
  },
  sessions: { question: 'Which pairs are coupled over all sessions?', analyses: ['multi-session-edges'] },
} satisfies Record<string, { question: string; analyses: string[] }>;

export type Goal = keyof typeof GOALS;
