import { sessionRaster, trialRaster } from '../../analysis/charts/raster.ts';
import { selectData } from '../../analysis/data/select.ts';
import type { ChartRequest, ChartSet } from '../api/types.ts';
import type { OpenProject } from './open-project.ts';

/** The charts of one view of the window. Exports ask again in the same words, and so show the same. */
export function chartSet(open: OpenProject, request: ChartRequest): ChartSet {
  switch (request.of) {
    case 'session':
      return { charts: [sessionRaster(open.sessions([request.session])[0], request.view)], warnings: [] };
    case 'unit': {
      const { selection, unit, view } = request;
      const { slices, warnings } = selectData(open.sessions(selection.sessions), {
        ...selection,
        units: [unit],
      });
      return { charts: [trialRaster(slices, unit, view)], warnings };
    }
    case 'result':
      return { charts: open.result(request.id).view.charts(request.picks), warnings: [] };
  }
}
