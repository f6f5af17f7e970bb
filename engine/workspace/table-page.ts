import { cellAt, rowCount } from '../../analysis/contract/table.ts';
import type { Table } from '../../analysis/contract/table.ts';
import { cellOrder } from '../../analysis/wording.ts';
import type { TableOrder, TablePage } from '../api/types.ts';

const PAGE_SIZE = 100;

/** Tables can hold hundreds of thousands of rows, so the window gets them a page at a time. */
export function tablePage(table: Table, order: TableOrder, page: number): TablePage {
  const rows = Array.from({ length: rowCount(table) }, (_, row) => row);
  if (order && Object.hasOwn(table, order.column)) {
    const column = table[order.column];
    rows.sort((a, b) => cellOrder(cellAt(column, a), cellAt(column, b), order.descending));
  }
  return {
    columns: Object.keys(table),
    rows: rows
      .slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE)
      .map((row) => Object.values(table).map((column) => cellAt(column, row))),
    total: rows.length,
    pageSize: PAGE_SIZE,
  };
}
