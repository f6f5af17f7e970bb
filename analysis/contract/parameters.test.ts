import { describe, expect, it } from 'vitest';
import { resolveParameters } from './parameters.ts';

const schema = {
  lag: { kind: 'duration', label: 'Lag', help: '', default: 0.02, min: 0.001, max: 1 },
  level: { kind: 'fraction', label: 'Level', help: '', default: 0.05, min: 0.001, max: 0.5 },
  bins: { kind: 'integer', label: 'Bins', help: '', default: null, min: 1, max: 50 },
  models: { kind: 'choices', label: 'Models', help: '', options: { a: 'A', b: 'B' }, default: ['a'] },
  refit: { kind: 'flag', label: 'Refit', help: '', default: true },
} as const;

describe('parameters', () => {
  it('take their defaults', () => {
    expect(resolveParameters(schema)).toEqual({
      lag: 0.02,
      level: 0.05,
      bins: null,
      models: ['a'],
      refit: true,
    });
  });

  it('read text with units', () => {
    const given = { lag: '7 ms', level: '1%', bins: '12', models: 'b, a', refit: 'false' };
    expect(resolveParameters(schema, given)).toEqual({
      lag: 0.007,
      level: 0.01,
      bins: 12,
      models: ['b', 'a'],
      refit: false,
    });
  });

  it.each([
    [{ lag: '5' }, 'Lag must be a time from 1 ms to 1 s, not "5".'],
    [{ lag: '5 parsecs' }, 'Lag must be'],
    [{ lag: '' }, 'Lag must be'],
    [{ lag: 'auto' }, 'Lag must be'],
    [{ level: NaN }, 'Level must be'],
    [{ bins: 2.5 }, 'Bins must be a whole number from 1 to 50, not 2.5.'],
    [{ models: 'constructor' }, 'Models must be one or more of a and b'],
    [{ models: [] }, 'Models must be'],
    [{ lagg: 1 }, 'There is no parameter "lagg"'],
  ])('refuse %j', (given, message) => {
    expect(() => resolveParameters(schema, given)).toThrow(message);
  });
});
