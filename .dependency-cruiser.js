/** Imports point one way: analysis ← db, figures ← engine ← electron. The renderer knows the engine by its types alone. */
const onlyTypes = { dependencyTypesNot: ['type-only'] };
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid(
      'analysis-stands-alone',
      { path: '^analysis/' },
      { path: '^(db|figures|engine|electron|renderer)/' },
    ),
    forbid('analysis-is-pure', { path: '^analysis/' }, { dependencyTypes: ['core'] }),
    forbid('db-knows-analysis-only', { path: '^db/' }, { path: '^(figures|engine|electron|renderer)/' }),
    forbid('figures-know-analysis-only', { path: '^figures/' }, { path: '^(db|engine|electron|renderer)/' }),
    forbid(
      'engine-knows-no-window',
      { path: '^engine/' },
      { path: '^(electron|renderer)/|^node_modules/electron/' },
    ),
    forbid('shell-knows-engine-only', { path: '^electron/' }, { path: '^(analysis|db|figures|renderer)/' }),
    forbid(
      'renderer-takes-types-only',
      { path: '^renderer/' },
      { path: '^(db|engine|electron|analysis/methods|figures/export)/', ...onlyTypes },
    ),
    forbid(
      'methods-stand-apart',
      { path: '^analysis/methods/([^/]+)/' },
      { path: '^analysis/methods/', pathNot: '^analysis/methods/$1/' },
    ),
    forbid(
      'shared-code-knows-no-method',
      { path: '^analysis/', pathNot: '^analysis/methods/' },
      { path: '^analysis/methods/' },
    ),
    // The bundle would take one in without a word, and the third-party notices would lack it.
    forbid(
      'engine-takes-no-development-package',
      { path: '^(analysis|db|figures|engine|electron)/' },
      { dependencyTypes: ['npm-dev'], pathNot: '^node_modules/electron/', ...onlyTypes },
    ),
    forbid('product-knows-no-test', {}, { path: '^test/' }),
    forbid('no-cycles', {}, { circular: true, viaOnly: onlyTypes }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.test\\.ts$' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'svelte', 'default'],
    },
  },
};
