import { afterAll, expect, it } from 'vitest';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { gramOnThreads, multiplyOnThreads } from '../../analysis/numerics/dense-on-threads.ts';
import { addGram, multiply } from '../../analysis/numerics/dense.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { threadsOf } from '../../test/threads.ts';
import { ThreadPool } from './thread-pool.ts';

const pools = [1, 3].map((threads) => new ThreadPool(threads));
const [one, three] = pools.map((pool) => threadsOf(pool, findAnalysis('poisson-lognormal')));
const random = new Random(1);
const [a, b] = [5003 * 37, 37 * 11].map((length) => random.fillNormal(new Float64Array(length)));

afterAll(() => Promise.all(pools.map((pool) => pool.close())));

it('multiplies on several threads to the same bits as in one piece', async () => {
  const whole = multiply(a, b, { rows: 5003, depth: 37, columns: 11 });
  expect((await multiplyOnThreads(three, a, b, 37)).every((entry, cell) => entry === whole[cell])).toBe(true);
});

it('sums a Gram matrix to the same bits on any number of threads', async () => {
  const gram = await gramOnThreads(three, a, 37);
  expect(gram).toEqual(await gramOnThreads(one, a, 37));
  const whole = addGram(new Float64Array(37 * 37), a, 37, 'columns');
  expect(Math.max(...gram.map((entry, cell) => Math.abs(entry - whole[cell])))).toBeLessThan(1e-9);
});

it("passes on a task's error, and works again afterwards", async () => {
  await expect(gramOnThreads(three, a.subarray(1), 37)).rejects.toThrow('entries are not');
  expect(await gramOnThreads(three, Float64Array.of(1, 2), 2)).toEqual(Float64Array.of(1, 2, 2, 4));
});
