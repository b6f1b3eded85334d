import { or, type SQL, sql } from 'drizzle-orm'
import type { SQLiteColumn } from 'drizzle-orm/sqlite-core'
import { limits } from '#shared/limits'
import type { Listing } from '#shared/schemas/common'

/**
 * Runs a query whose rows have a `cursor`, the column that it is sorted by. Lists resume after a cursor and never
 * skip or count rows, so a page costs the same however long the list is.
 */
export async function listing<Row extends { cursor: string | number }>(query: { limit: (rows: number) => PromiseLike<Row[]> }, size: number = limits.listPage): Promise<Listing<Omit<Row, 'cursor'>>> {
  const rows = await query.limit(size + 1)
  const page = rows.slice(0, size)
  return {
    items: page.map(({ cursor: _, ...item }) => item),
    next: rows.length > page.length ? String(page.at(-1)!.cursor) : null,
  }
}

/** For lists with the newest first, whose cursor is a serial number. */
export function olderThan(serial: SQLiteColumn, after: string | undefined): SQL | undefined {
  return after ? sql`${serial} < ${Number.parseInt(after) || 0}` : undefined
}

const LATIN = Array.from({ length: 0x250 }, (_, code) => String.fromCharCode(code)).filter(character => /\p{L}/u.test(character))
const baseOf = (letter: string): string => letter.normalize('NFD')[0]!.toLowerCase()
const ACCENTED = Map.groupBy(LATIN, baseOf)

/** In any letter case, and a Latin letter with any accent. SQLite folds ASCII only, so each letter is matched as the set of its forms. */
export function containing(text: string | undefined, ...columns: SQLiteColumn[]): SQL | undefined {
  if (!text) return undefined
  const pattern = Array.from(text.normalize('NFC'), (character) => {
    const forms = [character, character.toLowerCase(), character.toUpperCase(), ...ACCENTED.get(baseOf(character)) ?? []].filter(form => [...form].length === 1)
    return /[\p{L}*?[]/u.test(character) ? `[${[...new Set(forms)].join('')}]` : character
  }).join('')
  return or(...columns.map(column => sql`${column} glob ${`*${pattern}*`}`))
}
