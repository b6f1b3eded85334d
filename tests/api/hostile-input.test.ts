// The server runs with a small heap, so that input which is held whole, or blown up, ends it and fails the test.
import * as fc from 'fast-check'
import { afterAll, expect, it } from 'vitest'
import { installForFile } from '../support/installation'
import { ok } from '../support/person'

const { server, admin, guest, member, groupWith, newAdmin } = await installForFile(afterAll, { NODE_OPTIONS: '--max-old-space-size=192' })
const { paths } = await ok(guest().get('/api/openapi.json'))
const routes = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })))

const ODD = ['', ' ', '\0', '%', '\'"`;--', '../..', '__proto__', 'constructor', '-1', '1e999', '9'.repeat(30), '0000-00-00', '9999-12-31T23:59:59Z', '*(', '😀', 'x'.repeat(2000)]

/** Mostly of the right shape, so that it gets past the schema and into the service. */
function inputFor(schema = {}, known) {
  const text = fc.oneof(fc.constantFrom(...known), fc.constantFrom(...ODD), fc.string({ unit: 'binary' }))
  const options = schema.anyOf ?? schema.oneOf
  const shaped = options
    ? fc.oneof(...options.map(option => inputFor(option, known)))
    : schema.enum || 'const' in schema
      ? fc.constantFrom(...schema.enum ?? [schema.const])
      : {
          object: () => fc.record(Object.fromEntries(Object.entries(schema.properties ?? {}).map(([name, field]) => [name, inputFor(field, known)])), { requiredKeys: schema.required ?? [] }),
          array: () => fc.array(inputFor(schema.items, known), { maxLength: 3 }),
          integer: () => fc.oneof(fc.nat(5), fc.maxSafeInteger()),
          boolean: fc.boolean,
        }[schema.type]?.() ?? text
  return fc.oneof({ arbitrary: shaped, weight: 12 }, { arbitrary: fc.jsonValue({ maxDepth: 2 }), weight: 1 })
}

it.each(routes)('$method $path answers any input without a server error', async ({ method, path, operation: { parameters = [], requestBody } }) => {
  await ok(admin.patch('/api/settings', { signUp: 'open' }))
  const [caller, person] = [await newAdmin(), await member()]
  const [collection, group] = [await caller.createCollection({ 'a.md': 'A' }), await groupWith(person)]
  const known = [collection.slug, collection.kid, person.id, person.email, group.id, 'a.md', 'github', 'keyleaf-cli', 'https://example.org', '2099-01-01T00:00:00Z']
  const [type, { schema } = {}] = Object.entries(requestBody?.content ?? {})[0] ?? []
  const values = fc.record(Object.fromEntries(parameters.map(({ name, schema, required }) => [name, name === 'slug' ? fc.constant(collection.slug) : required ? inputFor(schema, known) : fc.option(inputFor(schema, known), { nil: undefined, freq: 2 })])))

  await fc.assert(fc.asyncProperty(values, schema?.type || schema?.anyOf || schema?.oneOf ? inputFor(schema, known) : fc.string({ unit: 'binary' }), async (given, body) => {
    const spelt = value => typeof value === 'string' ? value.toWellFormed() : JSON.stringify(value)
    const query = new URLSearchParams(parameters.filter(({ name, in: place }) => place === 'query' && given[name] !== undefined).map(({ name }) => [name, spelt(given[name])]))
    const sent = type && Buffer.from(type.endsWith('json') ? JSON.stringify(body) : type.includes('form') ? String(new URLSearchParams(Object.entries(Object(body)).map(([name, value]) => [name, spelt(value)]))) : spelt(body))
    const target = path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(spelt(given[name])).replace(/^\.*$/, 'x'))
    const { status } = await caller.request(method, `${target}?${query}`, sent, { 'content-type': type })
    expect(status, server.output().slice(-600)).toBeLessThan(500)
  }), { numRuns: parameters.length + Number(Boolean(type)) > 0 ? 25 : 1, endOnFailure: true })
})
