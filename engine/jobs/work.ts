/** The kinds of long work that the window starts. Input and output cross threads, so both are plain data. */
import type { Preview, Result } from '../../analysis/contract/analysis.ts';
import type { Selection } from '../../analysis/data/select.ts';
import type { Session } from '../../analysis/data/session.ts';
import { SIMULATIONS } from '../../analysis/simulate/index.ts';
import type { SessionFormat } from '../../db/exchange/index.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { analyse } from '../analyse.ts';
import type { AnalyseOptions } from '../analyse.ts';
import type { Batch } from '../batch/folder.ts';
import type { Line } from '../batch/report.ts';
import type { ResultFile } from '../results/one-file.ts';

export interface Progress {
  share: number;
  stage: string;
  preview?: Preview;
}

type Report = (progress: Progress) => void;

export const WORK = {
  analyse: (
    input: { analysis: string; sessions: Session[]; options: AnalyseOptions },
    report: Report,
    onKeepable: AnalyseOptions['onKeepable'],
  ): Promise<Result> => {
    let latest: Progress = { share: 0, stage: '' };
    return analyse(input.analysis, input.sessions, {
      ...input.options,
      onKeepable,
      onProgress: (share, stage) => report((latest = { share, stage })),
      onPreview: (preview) => report({ ...latest, preview }),
    });
  },
  read: async (input: { paths: string[]; options: ReadOptions }, report: Report): Promise<Session[]> => {
    const { readSessions } = await import('../read-sessions.ts');
    return readSessions(input.paths, input.options, (share) => report({ share, stage: 'Reading' }));
  },
  save: async (input: { path: string; sessions: Session[] }, report: Report): Promise<string[]> => {
    const { saveSessions } = await import('../save-sessions.ts');
    const saved = await saveSessions(input.path, input.sessions, (share) =>
      report({ share, stage: 'Saving' }),
    );
    return saved.map(({ name }) => name);
  },
  export: async (
    input: { sessions: Session[]; format: SessionFormat; folder: string },
    report: Report,
  ): Promise<string[]> => {
    const { exportSessions } = await import('../export-sessions.ts');
    return exportSessions(input.sessions, input.format, input.folder, (share) =>
      report({ share, stage: 'Writing' }),
    );
  },
  report: async (
    input: { sessions: Session[]; selection: Selection },
    report: Report,
  ): Promise<Uint8Array> => {
    const { sessionReport } = await import('../results/reports.ts');
    return sessionReport(input.sessions, input.selection, (share) => report({ share, stage: 'Drawing' }));
  },
  resultFile: async (
    input: { result: Result; sessions: Session[]; selection: Selection; command: string; file: ResultFile },
    report: Report,
  ): Promise<Uint8Array> => {
    const [{ resultFile }, { ResultView }] = await Promise.all([
      import('../results/one-file.ts'),
      import('../results/view.ts'),
    ]);
    await (await import('../../db/signals/stores.ts')).openSignals(input.sessions);
    const view = new ResultView(input.result, input.sessions, input.selection);
    return resultFile(view, input.command, input.file, (share) => report({ share, stage: 'Drawing' }));
  },
  batch: async (input: { batch: Batch; threads?: number }, report: Report): Promise<Line[]> => {
    const [{ runBatch }, { gather }] = await Promise.all([
      import('../batch/run.ts'),
      import('../batch/gather.ts'),
    ]);
    await runBatch(input.batch, {
      threads: input.threads,
      onProgress: (share, stage) => report({ share, stage }),
    });
    return gather(input.batch);
  },
  merge: async (
    input: { batch: Batch; path: string },
    report: Report,
  ): Promise<{ added: number; warnings: string[] }> => {
    const { mergeBatch } = await import('../batch/merge.ts');
    return mergeBatch(input.batch, input.path, (share) => report({ share, stage: 'Saving' }));
  },
  example: async (seed: number): Promise<Session[]> => SIMULATIONS.example.simulate(seed).sessions,
};

export type WorkKind = keyof typeof WORK;
export type WorkInput<Kind extends WorkKind> = Parameters<(typeof WORK)[Kind]>[0];
export type WorkOutput<Kind extends WorkKind> = Awaited<ReturnType<(typeof WORK)[Kind]>>;
