// A package that has a build for Linux on x64 must have one for arm64 too, or a Pi could not install it.

import { join } from 'node:path'
import { parse } from 'jsonc-parser'
import { INSTALL_DIR } from '../../shared/config/config'

type Details = {
  os?: string | string[]
  cpu?: string | string[]
  dependencies?: object
  optionalDependencies?: object
}

/** A package's `os` or `cpu` list names either what is allowed or, with `!`, what is not. */
function allows(list: string | string[] = [], name: string): boolean {
  const names = [list].flat()
  return names.includes(name) || names.every((other) => other.startsWith('!') && other !== `!${name}`)
}

export function lackingArm64(lockfile: string): string[] {
  const packages: Record<string, [string, string, Details?]> = parse(lockfile).packages
  const runsOn = (name: string, cpu: string): boolean => {
    const details = packages[name]?.[2]
    return allows(details?.os, 'linux') && allows(details?.cpu, cpu)
  }
  const isBuildFor = (name: string, cpu: string): boolean =>
    packages[name]?.[2]?.cpu !== undefined && runsOn(name, cpu)
  const optionalOf = (name: string): string[] => Object.keys(packages[name]?.[2]?.optionalDependencies ?? {})
  const builds = new Set(Object.keys(packages).flatMap(optionalOf))
  return Object.keys(packages).filter((name) => {
    if (!builds.has(name) && !runsOn(name, 'arm64')) return true
    return (
      optionalOf(name).some((build) => isBuildFor(build, 'x64')) &&
      !optionalOf(name).some((build) => isBuildFor(build, 'arm64'))
    )
  })
}

if (import.meta.main) {
  for (const name of lackingArm64(await Bun.file(join(INSTALL_DIR, 'bun.lock')).text())) {
    console.error(`${name} has no build for Linux on arm64`)
    process.exitCode = 1
  }
}
