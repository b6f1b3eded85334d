// The client for a database file. It answers as that of a libSQL server does, and gives many writes one sync.
import { type InArgs, type InStatement, LibsqlBatchError, LibsqlError } from '@libsql/client'
import { coalesced } from './coalesce'
import { connect, type Connection, type Result } from './connection'

export interface LocalClient {
  execute: (statement: InStatement, args?: InArgs) => Promise<Result>
  batch: (statements: InStatement[]) => Promise<Result[]>
  /** A batch with foreign keys off. */
  migrate: (statements: InStatement[]) => Promise<Result[]>
}

export function localClient(file: string): LocalClient {
  const connection = connect(file)
  const inNextCommit = coalesced(async (batches: InStatement[][]) => new Map(commitTogether(connection, batches).entries()))
  const batch: LocalClient['batch'] = async statements => resultsOf((await inNextCommit(statements))!)

  return {
    batch,
    async execute(given, args = []) {
      const statement = typeof given === 'string' ? { sql: given, args } : given
      return /^(?:insert|update|delete) /.test(statement.sql) ? (await batch([statement]))[0]! : connection.run(statement)
    },
    async migrate(statements) {
      connection.exec('pragma foreign_keys = off')
      try {
        return resultsOf(commitTogether(connection, [statements])[0]!)
      }
      finally {
        connection.exec('pragma foreign_keys = on')
      }
    },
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
  connection.exec('begin immediate')
  try {
    const outcomes = batches.map(statements => attempt(connection, statements))
    connection.exec('commit')
    return outcomes
  }
  finally {
    if (connection.isInTransaction()) connection.exec('rollback')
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
    return error instanceof LibsqlError ? new LibsqlBatchError(error.message, results.length, error.code, error.extendedCode, error.rawCode, error) : error as Error
  }
}
