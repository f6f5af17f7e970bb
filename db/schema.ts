/** The layout of a project file, as the ordered steps that build it. */
import type { Database } from 'better-sqlite3';

/** "SpkW", in the SQLite header. */
export const APPLICATION_ID = 0x53706b57;

/** Takes a file from one version to the next. It runs with foreign keys off, so it may rebuild tables. */
export type Migration = (database: Database) => void;

const FIRST_LAYOUT = `
  CREATE TABLE sessions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    imported TEXT NOT NULL,
    source_path TEXT NOT NULL,
    source_format TEXT NOT NULL,
    clock TEXT NOT NULL,
    sample_rate REAL,
    bin_width REAL,
    revision INTEGER NOT NULL DEFAULT 0,
    observed_array INTEGER,
    notes TEXT NOT NULL,
    health TEXT,
    summary TEXT NOT NULL
  ) STRICT;

  CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    parent INTEGER NOT NULL,
    made TEXT NOT NULL,
    description TEXT NOT NULL,
    is_cosmetic INTEGER NOT NULL,
    content TEXT NOT NULL
  ) STRICT;

  CREATE TABLE units (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    electrode TEXT,
    x REAL,
    y REAL,
    z REAL,
    area TEXT,
    quality TEXT,
    columns TEXT NOT NULL,
    spikes_array INTEGER NOT NULL,
    observed_array INTEGER,
    PRIMARY KEY (session_id, position),
    UNIQUE (session_id, name)
  ) STRICT;

  CREATE TABLE trial_tables (
    id INTEGER PRIMARY KEY,
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    starts_array INTEGER NOT NULL,
    stops_array INTEGER NOT NULL,
    zeros_array INTEGER NOT NULL,
    UNIQUE (session_id, position)
  ) STRICT;

  CREATE TABLE trial_columns (
    table_id INTEGER NOT NULL REFERENCES trial_tables ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    is_time INTEGER NOT NULL,
    cells TEXT NOT NULL,
    PRIMARY KEY (table_id, position)
  ) STRICT;

  CREATE TABLE event_series (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    times_array INTEGER NOT NULL,
    PRIMARY KEY (session_id, position)
  ) STRICT;

  CREATE TABLE signals (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    rate REAL NOT NULL,
    samples INTEGER NOT NULL,
    columns INTEGER NOT NULL,
    type TEXT NOT NULL,
    runs TEXT NOT NULL,
    channels TEXT NOT NULL,
    UNIQUE (session_id, position)
  ) STRICT;

  CREATE TABLE signal_chunks (
    signal_id INTEGER NOT NULL REFERENCES signals ON DELETE CASCADE,
    first_sample INTEGER NOT NULL,
    crc32 INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (signal_id, first_sample)
  ) STRICT;

  CREATE TABLE results (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    created TEXT NOT NULL,
    deleted INTEGER NOT NULL DEFAULT 0,
    analysis TEXT NOT NULL,
    version INTEGER NOT NULL,
    selection TEXT NOT NULL,
    parameters TEXT NOT NULL,
    asked TEXT NOT NULL,
    seed INTEGER NOT NULL,
    summary TEXT NOT NULL,
    warnings TEXT NOT NULL
  ) STRICT;

  CREATE TABLE result_sessions (
    result_id INTEGER NOT NULL REFERENCES results ON DELETE CASCADE,
    session_id INTEGER NOT NULL REFERENCES sessions,
    revision INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (result_id, session_id)
  ) STRICT;

  CREATE TABLE result_tables (
    id INTEGER PRIMARY KEY,
    result_id INTEGER NOT NULL REFERENCES results ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    row_count INTEGER NOT NULL,
    UNIQUE (result_id, position)
  ) STRICT;

  CREATE TABLE result_columns (
    table_id INTEGER NOT NULL REFERENCES result_tables ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    levels TEXT,
    values_array INTEGER NOT NULL,
    PRIMARY KEY (table_id, position)
  ) STRICT;

  CREATE TABLE reviews (
    result_id INTEGER NOT NULL REFERENCES results ON DELETE CASCADE,
    edge_row INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    PRIMARY KEY (result_id, edge_row)
  ) STRICT;

  CREATE TABLE figures (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    layout TEXT NOT NULL
  ) STRICT;

  CREATE TABLE figure_charts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    figure_id INTEGER NOT NULL REFERENCES figures ON DELETE CASCADE,
    origin TEXT NOT NULL,
    revisions TEXT NOT NULL,
    provenance TEXT NOT NULL,
    chart TEXT NOT NULL
  ) STRICT;

  CREATE TABLE arrays (
    id INTEGER PRIMARY KEY,
    session_id INTEGER REFERENCES sessions ON DELETE CASCADE,
    result_id INTEGER REFERENCES results ON DELETE CASCADE,
    type TEXT NOT NULL,
    length INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX arrays_by_session ON arrays (session_id);
  CREATE INDEX arrays_by_result ON arrays (result_id);

  CREATE TABLE array_chunks (
    array_id INTEGER NOT NULL REFERENCES arrays ON DELETE CASCADE,
    first_byte INTEGER NOT NULL,
    crc32 INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (array_id, first_byte)
  ) STRICT;
`;

/** A file's `user_version` counts the steps that it has been through. Add to the end; never change a released step. */
export const MIGRATIONS: readonly Migration[] = [(database) => database.exec(FIRST_LAYOUT)];

export function versionOf(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

/** Runs the steps that the file lacks: all of them or, if one fails, none. */
export function migrate(database: Database, migrations: readonly Migration[]): void {
  database.pragma('foreign_keys = OFF');
  try {
    database
      .transaction(() => {
        // Read under the lock, since another process may just have upgraded the file.
        const pending = migrations.slice(versionOf(database));
        if (pending.length === 0) return;
        for (const step of pending) step(database);
        if ((database.pragma('foreign_key_check') as unknown[]).length > 0) {
          throw new Error('A migration left rows that refer to nothing');
        }
        database.pragma(`application_id = ${APPLICATION_ID}`);
        database.pragma(`user_version = ${migrations.length}`);
      })
      .immediate();
  } finally {
    database.pragma('foreign_keys = ON');
  }
}
