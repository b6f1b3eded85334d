// The client for a database file. It answers as that of a libSQL server does, and gives many writes one sync.
import { setTimeout } from 'node:timers/promises'
import { type InArgs, type InStatement, LibsqlBatchError, LibsqlError } from '@libsql/client'
import { coalesced } from './coalesce'
import { BUSY_TIMEOUT, connect, type Connection, type Result } from './connection'

const RETRY_AFTER = 10

/** All else waits for the write lock first. A write that met a lock by itself would stay open, and freeze what is read. */
const RUNS_ALONE = /^(?:select|explain|pragma|vacuum)\b/

export interface LocalClient {
  execute: (statement: InStatement, args?: InArgs) => Promise<Result>
  batch: (statements: InStatement[]) => Promise<Result[]>
  /** A batch with foreign keys off. */
  migrate: (statements: InStatement[]) => Promise<Result[]>
}

export function localClient(file: string): LocalClient {
  const connection = connect(file)
  process.once('exit', () => checkpoint(connection))
  const inNextCommit = coalesced(async (batches: InStatement[][]) => new Map((await whenFree(() => commitTogether(connection, batches))).entries()))

  async function batch(statements: InStatement[]): Promise<Result[]> {
    const onlyReads = statements.every(statement => sqlOf(statement).startsWith('select'))
    return onlyReads ? readTogether(connection, statements) : resultsOf((await inNextCommit(statements))!)
  }

  return {
    batch,
    async execute(given, args = []) {
      const statement = typeof given === 'string' ? { sql: given, args } : given
      return RUNS_ALONE.test(statement.sql) ? connection.run(statement) : (await batch([statement]))[0]!
    },
    migrate: statements => whenFree(() => {
      connection.exec('pragma foreign_keys = off')
      try {
        return resultsOf(commitTogether(connection, [statements])[0]!)
      }
      finally {
        connection.exec('pragma foreign_keys = on')
      }
    }),
  }
}

/** Empties the write-ahead log into the file, so that a copy of the file alone is whole. */
function checkpoint(connection: Connection): void {
  try {
    // It holds the write lock while it waits for readers, which would hold up a server that runs on.
    connection.exec('pragma busy_timeout = 0')
    connection.run('pragma wal_checkpoint(truncate)')
  }
  catch {
    // The log stays, and the next start reads it.
  }
}

/** The engine would wait for a lock with the thread stopped, and all reading with it. */
async function whenFree<Value>(write: () => Value, deadline: number = Date.now() + BUSY_TIMEOUT): Promise<Value> {
  try {
    return write()
  }
  catch (error) {
    if (!(error instanceof LibsqlError && error.code === 'SQLITE_BUSY') || Date.now() > deadline) throw error
    await setTimeout(RETRY_AFTER)
    return whenFree(write, deadline)
  }
}

function sqlOf(statement: InStatement): string {
  return typeof statement === 'string' ? statement : statement.sql
}

/** They see one state of the database, and need no write lock for that. */
function readTogether(connection: Connection, statements: InStatement[]): Result[] {
  connection.exec('begin')
  try {
    return statements.map(connection.run)
  }
  finally {
    if (connection.isInTransaction()) connection.exec('rollback')
  }
}

type Outcome = Result[] | Error

function resultsOf(outcome: Outcome): Result[] {
  if (outcome instanceof Error) throw outcome
  return outcome
}

/**
 * Syncing is most of what a write costs, so those of one turn of the event loop share a transaction. Each batch stands
 * or falls by itself, and none is answered before all are on disk.
 */
function commitTogether(connection: Connection, batches: InStatement[][]): Outcome[] {
  try {
    connection.exec('pragma busy_timeout = 0')
    connection.exec('begin immediate')
    const outcomes = batches.map(statements => attempt(connection, statements))
    connection.exec('commit')
    return outcomes
  }
  finally {
    if (connection.isInTransaction()) connection.exec('rollback')
    connection.exec(`pragma busy_timeout = ${BUSY_TIMEOUT}`)
  }
}

function attempt(connection: Connection, statements: InStatement[]): Outcome {
  const results: Result[] = []
  connection.run('savepoint batch')
  try {
    for (const statement of statements) results.push(connection.run(statement))
    connection.run('release batch')
    return results
  }
  catch (error) {
    // A full disk can undo the whole transaction, and then none of the batches has happened.
    if (!connection.isInTransaction()) throw error
    connection.exec('rollback to batch; release batch')
    return error instanceof LibsqlError ? new LibsqlBatchError((error.cause as Error).message, results.length, error.code, error.extendedCode, error.rawCode, error) : error as Error
  }
}
