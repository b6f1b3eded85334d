import { readFileSync } from 'node:fs'
import { filesUnder } from './server'

/** Every route that the built server has, as `METHOD /path`, with `*` for one that takes any method. */
export function builtRoutes() {
  const code = filesUnder('.output/server/chunks').map(path => readFileSync(path, 'utf8')).join('') + readFileSync('.output/server/index.mjs', 'utf8')
  return [...code.matchAll(/route: ?["'](\/[^"']*)["'], ?handler:[^}]*?method: ?["']?(\w+)/g)]
    .map(([, path, method]) => `${['undefined', 'void'].includes(method) ? '*' : method.toUpperCase()} ${path}`)
}

/** Every route file, by the route that its name gives it. */
export function routeFiles() {
  return Object.fromEntries([...filesUnder('server/api'), ...filesUnder('server/routes')].map((file) => {
    const [, path, method = '*'] = /^server(?:\/routes)?(.*?)(?:\/index)?(?:\.(get|head|post|put|patch|delete|options))?\.ts$/.exec(file)
    return [`${method.toUpperCase()} ${path.replace('[...]', '**').replace(/\[\.\.\.(\w+)\]/, '**:$1').replace(/\[(\w+)\]/g, ':$1')}`, file]
  }))
}
