import { rm } from 'node:fs/promises'
import { OperatorError } from '#server/installation/operator-error'
import { useSettings } from '#server/installation/settings'
import { useDb } from './client'
import { copyDatabase, UNFINISHED } from './copy'

/** The statements of one file in migrations/. Its number is its place in the list, counted from 1. */
export type Migration = string[]

/** Refuses a database that has more than the `known` ones. */
export async function appliedMigrations(known: number): Promise<number> {
  const client = useDb().$client
  const has = async (table: string): Promise<boolean> => (await client.execute('select 1 from sqlite_schema where name = ?', [table])).rows.length > 0
  if (await has(UNFINISHED)) throw new OperatorError('A restore into this database has not finished. Run it again.')
  const applied = await has('migrations') ? Number((await client.execute('select count(*) from migrations')).rows[0]![0]) : 0
  if (applied > known) throw new OperatorError('The database was written by a newer Keyleaf. Upgrade this one to open it.')
  return applied
}

// Drizzle's own migrator reads a folder at run time, which a built server does not have.
export async function migrate(migrations: Migration[]): Promise<void> {
  const client = useDb().$client
  const { databaseFile } = useSettings()
  if (databaseFile) await client.execute('pragma journal_mode = wal')
  const applied = await appliedMigrations(migrations.length)
  if (applied === migrations.length) return

  if (databaseFile && applied > 0) {
    const copy = `${databaseFile}.before-migration-${applied + 1}`
    await rm(copy, { force: true })
    await copyDatabase(copy)
    console.log(`Migrating the database. A copy of it as it was is at ${copy}`)
  }
  // One transaction with foreign keys off, so that rebuilding a table does not cascade into its children.
  const pending = migrations.slice(applied).flatMap((statements, index) => [{ sql: 'insert into migrations values (?)', args: [applied + index + 1] }, ...statements])
  await client.migrate(['create table if not exists migrations (number integer primary key)', ...pending]).catch(async (error) => {
    // Of instances that start together, one gets to insert the number, and the others' transactions are undone.
    if (await appliedMigrations(migrations.length) < migrations.length) throw error
  })
}
